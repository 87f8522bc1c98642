#include "lattice/enumerate.hpp"

#include "support/compress.hpp"
#include "support/random.hpp"

namespace lg {
namespace {

// In a row of block i, which needs coordinates 0 .. i - 2.
constexpr Index row_vectors(Index i) { return std::max<Index>(i - 2, 0) / kStep + 1; }

// Rows up to this length get a loop of their own, with the multipliers in registers.
constexpr Index kUnrolled = 8;

}  // namespace

std::vector<double> linear_pruning(Index n, double headroom) {
    std::vector<double> shares(n);
    for (Index i = 0; i < n; ++i)
        shares[i] = std::min(1 + headroom - static_cast<double>(i) / static_cast<double>(n), 1.0);
    return shares;
}

// Large blocks are faster, but their rows take memory in proportion to the square of the rank.
Enumerator::Enumerator(Index most_size)
    : block_size_(most_size <= 128 ? kLargestBlock : kLargestBlock / 2),
      unavoidable_(most_size),
      x_(most_size),
      blocks_(make_buffer<Block>(most_size + 1)) {
    const Index room = block_size_ + 2 * kStep;
    Index total = 0;
    for (Index i = 0; i < most_size; ++i) total += room * (i / kStep + 1);
    rows_ = make_buffer<Doubles>(total);
    for (Index i = most_size - 1; i >= 0; --i) {
        total -= room * (i / kStep + 1);
        blocks_[i].rows = &rows_[total];
    }
}

void Enumerator::set_lattice(const Columns& r, Index begin, Index end) {
    n_ = end - begin;
    mu_.reset(n_, n_);
    diagonal_.resize(n_);
    largest_mu_.assign(n_, 0);
    for (Index k = 0; k < n_; ++k) {
        const double* column = r[begin + k] + begin;
        diagonal_[k] = column[k];
        double* mu = mu_[k];
        for (Index j = 0; j < k; ++j) {
            mu[j] = column[j] / diagonal_[j];
            largest_mu_[j] = std::max(largest_mu_[j], std::abs(mu[j]));
        }
    }
}

bool Enumerator::run(const double* target, double squared_radius, const Scope& scope, Pacer& pacer,
                     const Visitor& visit) {
    scope_ = scope;
    radius_ = squared_radius;
    pacer_ = &pacer;
    visit_ = &visit;
    stopped_ = false;
    Block& root = blocks_[n_ - 1];
    auto* centres = reinterpret_cast<double*>(root.rows);
    for (Index i = 0; i < round_up(n_, kStep); ++i)
        centres[i] = i < n_ ? target[i] / diagonal_[i] : 0;
    for (Index i = 0; i + 1 < n_; ++i) {
        const double miss =
            largest_mu_[i] < 1e-14 ? diagonal_[i] * (centres[i] - std::rint(centres[i])) : 0;
        unavoidable_[i + 1] = unavoidable_[i] + miss * miss;
    }
    root.count = 1;
    root.cost[0] = 0;
    root.centre[0] = centres[n_ - 1];
    root.next_centre[0] = centres[std::max<Index>(n_ - 2, 0)];
    search(n_ - 1);
    return !stopped_;
}

void Enumerator::search(Index i) {
    Block& block = blocks_[i];
    // Padding lanes are copies of the first node that cost too much.
    store(&block.cost[block.count], splat<Doubles>(kInfinity<double>));
    store(&block.centre[block.count], splat<Doubles>(block.centre[0]));
    store(&block.next_centre[block.count], Doubles{});
    if (scope_.penalties.rows > 0) {
        descend<true, false>(i);
    } else {
        scope_.symmetric ? descend<false, true>(i) : descend<false, false>(i);
    }
}

template <bool Boxed, bool Symmetric>
void Enumerator::descend(Index i) {
    const Block& block = blocks_[i];
    Block& next = children_of(i);
    const double weight = diagonal_[i] * diagonal_[i];
    const Index below = std::max<Index>(i - 1, 0);
    const double next_weight = i > 0 ? diagonal_[below] * diagonal_[below] : 0;
    const double next_mu = mu_[i][below];
    auto limit = splat<Doubles>(bound(i));
    auto next_limit = splat<Doubles>(bound(below));
    Index waiting = 0;
    for (Index first = 0, count = block.count; first < count && !stopped_; first += kStep) {
        const Doubles centre = load(&block.centre[first]);
        const Doubles before = load(&block.cost[first]);
        const Doubles next_centre = load(&block.next_centre[first]);
        const auto cost_of = [&](Doubles x, Doubles start) {
            return start + weight * (x - centre) * (x - centre);
        };
        // Queues the children x that are within the bound and have a child too.
        // Looking ahead like this spares the rows of about half of all nodes.
        const auto offer = [&](Doubles x, Doubles cost) {
            const Doubles ahead = next_centre - x * next_mu;
            const Doubles miss = ahead - round(ahead);
            // Only the path of zeros has cost 0.
            const unsigned wanted = Symmetric ? less_bits(Doubles{}, before) |
                                                    less_bits(splat<Doubles>(i > 0 ? -0.5 : 0.5), x)
                                              : ~0U;
            const unsigned kept = wanted & less_bits(cost, limit) &
                                  less_bits(cost + next_weight * miss * miss, next_limit);
            store_set(kept, cost, &next.cost[waiting]);
            store_set(kept, x, &next.value[waiting]);
            store_set(kept, ahead, &next.centre[waiting]);
            append_set<kStep>(kept, static_cast<std::int32_t>(first), &next.parent[waiting]);
            waiting += std::popcount(kept);
        };
        const auto make_room = [&] {
            if (waiting < block_size_) return;
            flush(i, std::exchange(waiting, 0));
            limit = splat<Doubles>(stopped_ ? -1 : bound(i));
            next_limit = splat<Doubles>(bound(below));
        };
        if constexpr (Boxed) {
            const double reach = std::sqrt(std::max(limit[0] - min_of(before), 0.0) / weight);
            const auto top = static_cast<double>(scope_.penalties.cols - 1);
            const auto highest = static_cast<Index>(std::clamp(max_of(centre) + reach, 0.0, top));
            for (auto x = static_cast<Index>(std::clamp(min_of(centre) - reach, 0.0, top));
                 x <= highest; ++x) {
                const auto value = splat<Doubles>(x);
                offer(value, cost_of(value, before + scope_.penalties[i][x]));
                make_room();
            }
        } else {
            // Outwards from the centre on alternate sides, so that costs never fall.
            Doubles near = round(centre);
            const Doubles side = centre >= near ? splat<Doubles>(1) : splat<Doubles>(-1);
            Doubles far = near + side;
            Doubles cost = cost_of(near, before);
            do {
                offer(near, cost);
                offer(far, cost_of(far, before));
                near -= side;
                far += side;
                cost = cost_of(near, before);
                make_room();
            } while (any_less(cost, limit));
        }
    }
    if (waiting > 0 && !stopped_) flush(i, waiting);
}

void Enumerator::flush(Index i, Index count) {
    pacer_->spend(8 * count + 64);
    scope_.most_nodes -= count;
    if (i == 0) visit_points(count);
    stopped_ = pacer_->expired() || scope_.most_nodes < 0;
    if (i == 0 || stopped_) return;
    blocks_[i - 1].count = scope_.parts > 1 && i == scope_.split ? keep_owned(i, count) : count;
    move_centres(i);
    search(i - 1);
}

void Enumerator::visit_points(Index count) {
    const Block& points = children_of(0);
    for (Index c = 0; c < count; ++c) {
        if (!(points.cost[c] < bound(0))) continue;
        trace(0, points.parent[c], points.value[c]);
        radius_ = (*visit_)(x_.data(), points.cost[c]);
    }
}

// Drops the children of block i that belong to other parts, and returns how many are left.
Index Enumerator::keep_owned(Index i, Index count) {
    Block& next = children_of(i);
    Index kept = 0;
    for (Index c = 0; c < count; ++c) {
        trace(i, next.parent[c], next.value[c]);
        if (!owns(i)) continue;
        next.cost[kept] = next.cost[c];
        next.value[kept] = next.value[c];
        next.centre[kept] = next.centre[c];
        next.parent[kept++] = next.parent[c];
    }
    return kept;
}

// Gives the children of block i their rows. Past kUnrolled, Vectors stands for any length.
template <Index Vectors>
void Enumerator::move_centres(Index i) {
    const Index length = row_vectors(i - 1);
    if constexpr (Vectors <= kUnrolled) {
        if (length > Vectors) return move_centres<Vectors + 1>(i);
    }
    Block& next = blocks_[i - 1];
    const auto* mu = reinterpret_cast<const Doubles*>(mu_[i]);
    std::array<Doubles, Vectors> held;
    std::copy_n(mu, Vectors, held.begin());
    const Index second = std::max<Index>(i - 2, 0);
    const double second_mu = mu_[i][second];
    const Index stride = row_vectors(i);
    const Doubles* from = blocks_[i].rows;
    Doubles* to = next.rows;
    for (Index c = 0, count = next.count; c < count; ++c) {
        const Doubles* row = from + next.parent[c] * stride;
        const double x = next.value[c];
        next.next_centre[c] = reinterpret_cast<const double*>(row)[second] - x * second_mu;
        LG_UNROLL
        for (Index v = 0; v < Vectors; ++v) to[v] = row[v] - x * held[v];
        if constexpr (Vectors > kUnrolled) {
            for (Index v = Vectors; v < length; ++v) to[v] = row[v] - x * mu[v];
        }
        to += length;
    }
}

// Sets x_ from coordinate i up, for the child `value` of a node in block i.
void Enumerator::trace(Index i, Index parent, double value) {
    x_[i] = value;
    for (; i + 1 < n_; ++i) {
        x_[i + 1] = blocks_[i].value[parent];
        parent = blocks_[i].parent[parent];
    }
}

// Shares go by a hash of the coordinates, so they do not depend on the radius or the order.
bool Enumerator::owns(Index i) const {
    Key hash = 0;
    for (; i < n_; ++i)
        hash = scramble(hash + 0x9e3779b97f4a7c15U + static_cast<Key>(static_cast<Index>(x_[i])));
    return hash % static_cast<Key>(scope_.parts) == static_cast<Key>(scope_.part);
}

}  // namespace lg
