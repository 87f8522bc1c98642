#include "lattice/qr.hpp"

#include <numeric>

#include "support/checkpoint.hpp"

namespace lg {
namespace {

// Applies I - v v^T to Count columns at once, so that their sums overlap in the pipeline.
template <Index Count>
LG_INLINE void reflect(Columns& a, Index first, const double* v, Index begin) {
    const Index end = a.rows();
    std::array<double*, Count> column;
    std::array<Doubles, Count> sum{};
    for (Index c = 0; c < Count; ++c) column[c] = a[first + c];
    for (Index i = begin; i < end; i += kStep) {
        LG_UNROLL
        for (Index c = 0; c < Count; ++c) sum[c] += load(v + i) * load(column[c] + i);
    }
    LG_UNROLL
    for (Index c = 0; c < Count; ++c) sum[c] = across(sum[c], std::plus{});
    for (Index i = begin; i < end; i += kStep) {
        const Doubles direction = load(v + i);
        LG_UNROLL
        for (Index c = 0; c < Count; ++c)
            store(column[c] + i, load(column[c] + i) - sum[c] * direction);
    }
}

}  // namespace

void triangularize(Columns& a, Index n, Index* order) {
    const Index rows = a.rows();
    std::vector<double> v(round_up(rows, kStep));
    std::vector<double>
        remaining;  // squared norms below the finished rows; they only steer the order
    if (order != nullptr) {
        std::iota(order, order + n, 0);
        for (Index j = 0; j < n; ++j) remaining.push_back(dot(a[j], a[j], rows));
    }
    Pacer pacer;
    for (Index k = 0; k < n; ++k) {
        if (order != nullptr) {
            // A complex channel's columns tie in pairs, and rounding must not choose between them.
            Index least = k;
            for (Index j = k + 1; j < n; ++j) {
                if (remaining[j] < remaining[least] * (1 - 1e-9)) least = j;
            }
            a.exchange(k, least);
            std::swap(order[k], order[least]);
            std::swap(remaining[k], remaining[least]);
        }
        double* pivot = a[k];
        const Index begin = k - k % kStep;
        const Doubles row = lane_numbers<Doubles>() + static_cast<double>(begin - k);
        const Doubles head = load(pivot + begin);
        store(&v[begin], row >= 0 ? head : Doubles{});
        for (Index i = begin + kStep; i < rows; i += kStep) {
            store(&v[i], load(pivot + i));
            store(pivot + i, Doubles{});
        }
        const double norm = std::sqrt(dot(&v[begin], &v[begin], rows - begin));
        const double diagonal = -std::copysign(norm, pivot[k]);
        const double scale = norm > 0 ? 1 / std::sqrt(norm * (norm + std::abs(pivot[k]))) : 0;
        const Doubles on_diagonal = row == 0 ? splat<Doubles>(diagonal) : Doubles{};
        store(pivot + begin, row < 0 ? head : on_diagonal);
        store(&v[begin], load(&v[begin]) - on_diagonal);
        for (Index i = begin; i < rows; i += kStep) store(&v[i], load(&v[i]) * scale);

        Index j = k + 1;
        for (; j + 4 <= a.count(); j += 4) reflect<4>(a, j, v.data(), begin);
        for (; j < a.count(); ++j) reflect<1>(a, j, v.data(), begin);
        for (j = k + 1; j < std::ssize(remaining); ++j) remaining[j] -= a[j][k] * a[j][k];
        pacer.spend((a.count() - k) * (rows - k) / kStep);
    }
}

void sort_columns(Columns& a, Columns& u) {
    const Index n = u.count();
    std::vector<Index> order(n);
    triangularize(a, n, order.data());
    u.set_permutation(order);
}

double factorize(Rows<const double> basis, Rows<double> factor) {
    Columns r(basis);
    triangularize(r, basis.rows);
    r.copy_to(factor);
    double least = 1;
    for (Index j = 0; j < basis.rows; ++j) {
        const double norm = std::sqrt(dot(r[j], r[j], j + 1));
        least = std::min(least, norm > 0 ? std::abs(r[j][j]) / norm : 0);
    }
    return least;
}

}  // namespace lg
