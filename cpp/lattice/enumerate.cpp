#include "lattice/enumerate.hpp"

#include <numbers>

#include "support/random.hpp"

namespace lg {

std::vector<double> linear_pruning(Index n, double headroom) {
    std::vector<double> shares(n);
    for (Index i = 0; i < n; ++i)
        shares[i] = std::min(1 + headroom - static_cast<double>(i) / static_cast<double>(n), 1.0);
    return shares;
}

double expected_reach(Span<const double> diagonal) {
    const auto n = static_cast<double>(diagonal.size());
    double log_volume = 0;
    for (const double entry : diagonal) log_volume += std::log(std::abs(entry));
    // The volume of the unit ball, by Stirling's formula.
    return std::exp((2 * log_volume + std::log(std::numbers::pi * n)) / n) * n /
           (2 * std::numbers::pi * std::numbers::e);
}

Enumerator::Enumerator(Index most_size)
    : unavoidable_(most_size), x_(most_size), blocks_(make_buffer<Block>(most_size)) {
    Index total = 0;
    for (Index i = 0; i < most_size; ++i) total += kRoom * (i / kStep + 1);
    rows_ = make_buffer<Doubles>(total);
    for (Index i = most_size - 1; i >= 0; --i) {
        total -= kRoom * (i / kStep + 1);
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
    scope.penalties.rows > 0 ? descend<true>(n_ - 1) : descend<false>(n_ - 1);
    return !stopped_;
}

template <bool Boxed>
void Enumerator::descend(Index i) {
    Block& block = blocks_[i];
    const double weight = diagonal_[i] * diagonal_[i];
    std::int32_t* const waiting = block.waiting.data();
    std::int32_t* end = waiting;
    Index slot = 0;
    const Index below = std::max<Index>(i - 1, 0);
    const double next_weight = i > 0 ? diagonal_[below] * diagonal_[below] : 0;
    const double next_mu = mu_[i][below];
    auto limit = splat<Doubles>(bound(i));
    auto next_limit = splat<Doubles>(bound(below));
    for (Index first = 0; first < block.count && !stopped_; first += kStep) {
        const auto live = lane_numbers<Doubles>() < static_cast<double>(block.count - first);
        const Doubles centre = live ? load(&block.centre[first]) : Doubles{};
        const Doubles before = live ? load(&block.cost[first]) : splat<Doubles>(kInfinity<double>);
        const Doubles next_centre = live ? load(&block.next_centre[first]) : Doubles{};
        // Tells whether any child x is within the bound, and queues those that have a child too.
        // Looking ahead like this spares the rows of about half of all nodes.
        const auto offer = [&](Doubles x, Doubles start) {
            const Doubles cost = start + weight * (x - centre) * (x - centre);
            const unsigned inside = less_bits(cost, limit);
            const Doubles ahead = next_centre - x * next_mu;
            const Doubles miss = ahead - round(ahead);
            unsigned kept = inside & less_bits(cost + next_weight * miss * miss, next_limit);
            // Only the path of zeros has cost 0.
            if (scope_.symmetric)
                kept &=
                    less_bits(Doubles{}, before) | less_bits(splat<Doubles>(i > 0 ? -0.5 : 0.5), x);
            store(&block.child_cost[slot * kStep], cost);
            store(&block.child_value[slot * kStep], x);
            block.first_parent[slot] = first;
            end = append_set<kStep>(kept, static_cast<std::int32_t>(slot * kStep), end);
            slot += kept != 0 ? 1 : 0;
            return inside != 0;
        };
        const auto make_room = [&] {
            if (end - waiting < kBlock) return;
            flush(i, end - waiting);
            end = waiting;
            slot = 0;
            limit = splat<Doubles>(stopped_ ? -1 : bound(i));
            next_limit = splat<Doubles>(bound(below));
        };
        if constexpr (Boxed) {
            const double reach = std::sqrt(std::max(limit[0] - min_of(before), 0.0) / weight);
            const Doubles some = live ? centre : splat<Doubles>(centre[0]);
            const auto top = static_cast<double>(scope_.penalties.cols - 1);
            const auto highest = static_cast<Index>(std::clamp(max_of(some) + reach, 0.0, top));
            for (auto x = static_cast<Index>(std::clamp(min_of(some) - reach, 0.0, top));
                 x <= highest; ++x) {
                offer(splat<Doubles>(x), before + scope_.penalties[i][x]);
                make_room();
            }
        } else {
            // Outwards from the centre on alternate sides, so that costs never fall.
            Doubles near = round(centre);
            const Doubles side = centre >= near ? splat<Doubles>(1) : splat<Doubles>(-1);
            Doubles far = near + side;
            for (bool more = true; more; near -= side, far += side) {
                offer(near, before);
                more = offer(far, before);
                make_room();
            }
        }
    }
    if (end != waiting && !stopped_) flush(i, end - waiting);
}

void Enumerator::flush(Index i, Index count) {
    const Block& block = blocks_[i];
    const auto parent_of = [&](std::size_t child) {
        return block.first_parent[child / kStep] + static_cast<Index>(child % kStep);
    };
    pacer_->spend(8 * count + 64);
    scope_.most_nodes -= count;
    if (i == 0) {
        for (Index c = 0; c < count; ++c) {
            const Index child = block.waiting[c];
            if (!(block.child_cost[child] < bound(0))) continue;
            trace(0, parent_of(child), block.child_value[child]);
            radius_ = (*visit_)(x_.data(), block.child_cost[child]);
        }
    }
    stopped_ = pacer_->expired() || scope_.most_nodes < 0;
    if (i == 0 || stopped_) return;

    Block& next = blocks_[i - 1];
    const Index from_vectors = i / kStep + 1;
    const Index to_vectors = (i - 1) / kStep + 1;
    const auto* __restrict mu = reinterpret_cast<const Doubles*>(mu_[i]);
    const Index second = std::max<Index>(i - 2, 0);
    const double last_mu = mu_[i][i - 1];
    const double second_mu = mu_[i][second];
    const bool splitting = scope_.parts > 1 && i == scope_.split;
    const Doubles* __restrict from = block.rows;
    Doubles* __restrict to = next.rows;
    Index kept = 0;
    for (Index c = 0; c < count; ++c) {
        const Index child = block.waiting[c];
        const Index parent = parent_of(child);
        const double x = block.child_value[child];
        if (splitting) [[unlikely]] {
            trace(i, parent, x);
            if (!owns(i)) continue;
        }
        const Doubles* row = from + parent * from_vectors;
        next.cost[kept] = block.child_cost[child];
        next.value[kept] = x;
        next.parent[kept] = parent;
        next.centre[kept] = reinterpret_cast<const double*>(row)[i - 1] - x * last_mu;
        next.next_centre[kept] = reinterpret_cast<const double*>(row)[second] - x * second_mu;
        for (Index v = 0; v < to_vectors; ++v) to[v] = row[v] - x * mu[v];
        to += to_vectors;
        ++kept;
    }
    next.count = kept;
    scope_.penalties.rows > 0 ? descend<true>(i - 1) : descend<false>(i - 1);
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
