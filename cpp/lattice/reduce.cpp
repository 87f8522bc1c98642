#include "lattice/reduce.hpp"

#include "lattice/combine.hpp"
#include "lattice/lll.hpp"
#include "lattice/qr.hpp"
#include "support/magnitude.hpp"

namespace lg {
namespace {

// Each round gains about as many bits as a double holds, so few are ever needed.
constexpr int kRounds = 8;

// A mu is known to about epsilon * |b_k| / r_jj, which this ratio holds near the slack.
constexpr double kWidestSpread = 1e6;

bool is_reduced(const Columns& r, double delta, double slack = kSlack) {
    std::vector<double> bound(round_up(r.count(), kStep), kInfinity<double>);
    double shortest = kInfinity<double>;
    for (Index k = 0; k < r.count(); ++k) {
        const double* column = r[k];
        for (Index j = 0; j < k; j += kStep) {
            if (any_less(load(&bound[j]), abs(load(column + j)))) return false;
        }
        if (k > 0 && column[k - 1] * column[k - 1] + column[k] * column[k] <
                         delta * r[k - 1][k - 1] * r[k - 1][k - 1]) {
            return false;
        }
        bound[k] = (0.5 + slack) * std::abs(column[k]);
        shortest = std::min(shortest, std::abs(column[k]));
        if (!(std::sqrt(dot(column, column, k + 1)) < kWidestSpread * shortest)) return false;
    }
    return true;
}

double largest(Rows<const double> matrix) {
    return magnitude(Span<const double>(matrix.data, matrix.rows * matrix.cols));
}

// reduced = transform * basis. Returns false if an integer result may have been rounded.
bool recompute(Rows<const double> basis, bool integral, Rows<const double> transform,
               Rows<double> reduced) {
    const std::vector<double> zeros(basis.cols);
    const Rows<const double> origin{zeros.data(), 1, basis.cols};
    const auto n = static_cast<double>(basis.rows);
    const double reach = n * largest(basis) * largest(transform);
    if (integral && reach < 0x1p53) {
        combine(transform, basis, origin, reduced);
        return true;
    }
    combine_accurately(transform, basis, origin, reduced);
    // The error terms are integers too, and their sum is exact while it stays below 2^53.
    return !integral || (n * reach < 0x1p104 && largest(reduced) < 0x1p53);
}

}  // namespace

bool reduce(Rows<const double> basis, bool integral, double delta, Rows<double> reduced,
            Rows<double> transform, Rows<double> factor) {
    const Index n = basis.rows;
    Columns r(factor);
    Columns u;
    u.set_identity(n);
    u.copy_to(transform);
    std::copy_n(basis.data, n * basis.cols, reduced.data);
    for (int round = 0; round < kRounds; ++round) {
        if (is_reduced(r, delta)) {
            r.copy_to(factor);
            return true;
        }
        // A basis that is all but reduced keeps its order, which may be better than LLL's.
        if (round == 0 && !is_reduced(r, delta - 0.01, 0.01)) sort_columns(r, u);
        Reducer reducer(r, u);
        reducer.swap_until_reduced(with_slack(delta), 0, n);
        reducer.size_reduce(n);
        if (!reducer.sound()) return false;
        u.copy_to(transform);
        if (!recompute(basis, integral, transform, reduced)) return false;
        r = Columns(reduced);
        triangularize(r, n);
    }
    return false;
}

}  // namespace lg
