// One problem's search tree: the Gaussian posterior, conditioned on one coordinate after another.
//
// Deciding u at a step costs (u - conditional mean)^2 / variance, less the site's own term
// weight (u - centre)^2. A whole path therefore has its true energy, up to a constant, while a
// partial path looks ahead through the sites of the coordinates that are still open.
#pragma once

#include <algorithm>
#include <vector>

#include "support/simd.hpp"

namespace lg {

template <Vector V>
struct Tree {
    using T = Scalar<V>;

    explicit Tree(Index size)
        : n(size),
          vectors(ceil_div(size, kWidth<V>)),
          order(size),
          variance(size),
          columns(size * vectors) {}

    [[nodiscard]] const T* column(Index step) const {
        return reinterpret_cast<const T*>(&columns[step * vectors]);
    }

    // A pivoted Cholesky factorisation of the covariance (n rows of `vectors`). The coordinate that
    // the channel determines best goes next, which for MMSE sites is the V-BLAST order.
    // `work` has room for 2 rows.
    void build(const V* covariance, const V* weight, V* work) {
        V* left = work;               // each coordinate's conditional variance
        V* penalty = work + vectors;  // its site's weight, or infinity once it is decided
        auto* left_entries = reinterpret_cast<T*>(left);
        const auto* entries = reinterpret_cast<const T*>(covariance);
        const Index stride = vectors * kWidth<V>;
        std::fill_n(left, vectors, splat<V>(1));
        for (Index i = 0; i < n; ++i) left_entries[i] = entries[i * stride + i];
        for (Index v = 0; v < vectors; ++v) {
            penalty[v] = number(v) < static_cast<T>(n) ? weight[v] : splat<V>(kInfinity<T>);
        }
        for (Index step = 0; step < n; ++step) {
            V best = splat<V>(-kInfinity<T>);
            V where{};
            for (Index v = 0; v < vectors; ++v) {
                const V score = 1 / left[v] - penalty[v];
                where = score > best ? number(v) : where;
                best = max(score, best);
            }
            const T top = max_of(best);
            const auto pivot =
                static_cast<Index>(where[std::countr_one(less_bits(best, splat<V>(top)))]);
            order[step] = pivot;
            variance[step] =
                std::max(left_entries[pivot], 4 * kEpsilon<T> * entries[pivot * stride + pivot]);
            Index v = 0;
            for (; v + 4 <= vectors; v += 4) eliminate<4>(covariance, step, v, left, penalty);
            for (; v + 2 <= vectors; v += 2) eliminate<2>(covariance, step, v, left, penalty);
            for (; v < vectors; ++v) eliminate<1>(covariance, step, v, left, penalty);
        }
    }

    Index n;
    Index vectors;             // in a row of n entries
    std::vector<Index> order;  // the coordinate that each step decides
    std::vector<T> variance;
    // How a step's surprise moves every conditional mean: by 1 for its own coordinate and 0 for
    // those decided before. So a finished path's means are its symbols.
    std::vector<V> columns;

  private:
    LG_INLINE static V number(Index v) { return lane_numbers<V>() + static_cast<T>(v * kWidth<V>); }

    template <Index Count>
    LG_INLINE void eliminate(const V* covariance, Index step, Index first, V* left, V* penalty) {
        const Index pivot = order[step];
        std::array<std::array<V, Count>, 2> sum{};
        LG_UNROLL
        for (Index c = 0; c < Count; ++c) sum[0][c] = covariance[pivot * vectors + first + c];
        const auto take = [&](Index earlier, std::array<V, Count>& from) {
            const T factor = column(earlier)[pivot] * variance[earlier];
            LG_UNROLL
            for (Index c = 0; c < Count; ++c)
                from[c] -= factor * columns[earlier * vectors + first + c];
        };
        for (Index earlier = 0; earlier + 1 < step; earlier += 2) {
            take(earlier, sum[0]);
            take(earlier + 1, sum[1]);
        }
        if (step % 2 == 1) take(step - 1, sum[0]);
        const T inverse = 1 / variance[step];
        LG_UNROLL
        for (Index c = 0; c < Count; ++c) {
            const Index v = first + c;
            const auto own = number(v) == static_cast<T>(pivot);
            const V shared = penalty[v] < kInfinity<T> ? sum[0][c] + sum[1][c] : V{};
            const V moved = shared * inverse;
            columns[step * vectors + v] = own ? splat<V>(1) : moved;
            left[v] = own ? splat<V>(1) : max(left[v] - moved * shared, left[v] * kEpsilon<T>);
            penalty[v] = own ? splat<V>(kInfinity<T>) : penalty[v];
        }
    }
};

}  // namespace lg
