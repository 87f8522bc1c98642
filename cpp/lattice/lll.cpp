#include "lattice/lll.hpp"

#include "support/checkpoint.hpp"

namespace lg {
namespace {

// The |mu| at which the postponed size reductions are caught up.
constexpr double kLargeMu = 0x1p14;

// Entries of U below this were never rounded: a product that makes one is below 2^53.
constexpr double kLargestExact = 0x1p51;

}  // namespace

Reducer::Reducer(Columns& r, Columns& u)
    : r_(r), u_(u), n_(u.count()), inverse_diagonal_(round_up(n_, kStep)) {
    for (Index j = 0; j < n_; ++j) {
        inverse_diagonal_[j] = 1 / r[j][j];
        stuck_ = stuck_ || !(std::abs(inverse_diagonal_[j]) < 0x1p400);
    }
}

bool Reducer::sound() const { return !stuck_ && max_of(largest_entry_) < kLargestExact; }

bool Reducer::subtract(Index k, double factor, Index j) {
    Doubles mu{};
    double* to = r_[k];
    const double* from = r_[j];
    const double* inverse = inverse_diagonal_.data();
    for (Index i = 0; i <= j; i += kStep) {
        const Doubles entries = load(to + i) - factor * load(from + i);
        store(to + i, entries);
        mu = max(mu, abs(entries * load(inverse + i)));
    }
    Doubles largest = largest_entry_;
    to = u_[k];
    from = u_[j];
    for (Index i = 0, rows = u_.rows(); i < rows; i += kStep) {
        const Doubles entries = load(to + i) - factor * load(from + i);
        store(to + i, entries);
        largest = max(largest, abs(entries));
    }
    largest_entry_ = largest;
    return any_less(splat<Doubles>(kLargeMu), mu);
}

void Reducer::swap(Index k) {
    using Pair = Vec<double, 2>;
    r_.exchange(k - 1, k);
    u_.exchange(k - 1, k);
    double* first = r_[k - 1];
    const double top = first[k - 1];
    const double bottom = first[k];
    const double norm = std::sqrt(top * top + bottom * bottom);
    const double inverse = 1 / norm;
    const Pair cosine = Pair{top, top} * inverse;
    const Pair sine = Pair{bottom, -bottom} * inverse;
    store(first + k - 1, Pair{norm, 0});
    inverse_diagonal_[k - 1] = inverse;
    inverse_diagonal_[k] = 1 / (sine[1] * r_[k][k - 1]);
    for (Index j = k, count = r_.count(); j < count; ++j) {
        double* entries = r_[j] + k - 1;
        const Pair pair = load<double, 2>(entries);
        store(entries, cosine * pair + sine * Pair{pair[1], pair[0]});
    }
}

void Reducer::size_reduce(Index end) {
    Pacer pacer;
    for (Index k = 1; k < end && sound(); ++k) {
        for (Index j = k - 1; j >= 0; --j) {
            const double mu = r_[k][j] * inverse_diagonal_[j];
            if (std::abs(mu) > 0.5) subtract(k, std::rint(mu), j);
        }
        pacer.spend(k * n_ / kStep);
    }
}

void Reducer::swap_until_reduced(double delta, Index begin, Index end) {
    // Exact arithmetic needs O(n^2 log(spread)) swaps, and a double holds a bounded spread.
    Index swaps_left = 1000 + 200 * (end - begin) * (end - begin);
    Pacer pacer;
    for (Index k = begin + 1; k < end && !stuck_;) {
        const double above = r_[k - 1][k - 1];
        const double* column = r_[k];
        const double factor = std::rint(column[k - 1] * inverse_diagonal_[k - 1]);
        const double rest = column[k - 1] - factor * above;
        if (!(rest * rest + column[k] * column[k] < delta * above * above)) {
            ++k;
            continue;
        }
        const bool grown = factor != 0 && subtract(k, factor, k - 1);
        swap(k);
        if (grown) {
            size_reduce(k + 1);
            stuck_ = !sound();
        }
        k = std::max(k - 1, begin + 1);
        stuck_ = stuck_ || --swaps_left < 0;
        pacer.spend(n_);
    }
}

}  // namespace lg
