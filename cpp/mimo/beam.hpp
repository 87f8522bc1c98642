// Breadth-first search of one tree, with paths in the lanes.
//
// Metrics are in nats: minus the log of a path's weight. The search also estimates the posterior
// mass below every node that it drops, which tells whether its answer can be trusted.
#pragma once

#include "mimo/forest.hpp"
#include "support/buffer.hpp"
#include "support/compress.hpp"

namespace lg {

struct BeamShape {
    Index width = 1;    // the most paths that survive a step
    double margin = 0;  // how far behind the leader they may be; if infinite, exactly `width` do
};

template <Vector V>
class Beam {
    using T = Scalar<V>;
    using View = Forest<V>::View;
    static constexpr Index kW = kWidth<V>;

  public:
    Beam(const Batch& batch, Index most_width)
        : levels_(batch.levels),
          half_(static_cast<T>(batch.half())),
          vectors_(ceil_div(batch.size(), kW)),
          room_(std::bit_ceil<std::size_t>(std::max(most_width, kW))),
          rows_(make_buffer<V>(room_ * vectors_)),
          next_rows_(make_buffer<V>(room_ * vectors_)),
          metric_(make_buffer<T>(room_ + kW)),
          centre_(make_buffer<T>(room_ + kW)),
          child_metric_(make_buffer<T>(room_ * levels_)),
          child_surprise_(make_buffer<T>(room_ * levels_)),
          chosen_(make_buffer<std::int32_t>(room_ * levels_ + kW)),
          dropped_(batch.size()),
          dropped_at_(batch.size()) {}

    void search(const View& view, BeamShape shape) {
        count_ = 1;
        std::copy_n(view.mean, vectors_, rows_.get());
        metric_[0] = 0;
        centre_[0] = path(0)[view.tree.order[0]];
        for (Index step = 0; step < view.tree.n; ++step) {
            const T leader = branch(view, step, shape);
            choose(step, leader, shape);
            if (vectors_ == 2) {
                extend<2>(view.tree, step);
            } else {
                extend<0>(view.tree, step);
            }
            pacer_.spend(count_ * (vectors_ + 8));
        }
    }

    [[nodiscard]] Index count() const { return count_; }
    [[nodiscard]] T metric(Index i) const { return metric_[i]; }
    // Centred symbols, to within rounding.
    [[nodiscard]] const T* path(Index i) const {
        return reinterpret_cast<const T*>(&rows_[i * vectors_]);
    }
    [[nodiscard]] Index best() const {
        return std::min_element(&metric_[0], &metric_[count_]) - &metric_[0];
    }

    // The log of the estimated mass below all dropped nodes, where a leaf has exp(-metric).
    // Without a search, `whole` gives that of the whole tree.
    [[nodiscard]] T log_dropped(const View& view, bool whole = false) {
        const Index n = view.tree.n;
        T open = 0;
        logs_.assign(vectors_ * kW, 1);
        for (Index step = 0; step < n; ++step) logs_[step] = view.tree.variance[step];
        for (Index step = 0; step < n; step += kW)
            store(&logs_[step], rough_log(load(&logs_[step])) / 2);
        T top = -kInfinity<T>;
        for (Index step = n - 1; step >= 0; --step) {
            const T own = logs_[step] + view.log_site_mass[view.tree.order[step]];
            logs_[step] = open - dropped_at_[step];
            top = std::max(top, logs_[step]);
            open += own;
        }
        if (whole) return open;
        V total{};
        for (Index step = 0; step < n; ++step)
            total += dropped_[step] * rough_exp(splat<V>(logs_[step] - top));
        return top + std::log(std::max(sum_of(total), std::numeric_limits<T>::min()));
    }

    // The metric of any vector of centred symbols.
    [[nodiscard]] T metric_of(const View& view, const T* u) {
        V* row = next_rows_.get();
        std::copy_n(view.mean, vectors_, row);
        T total = 0;
        for (Index step = 0; step < view.tree.n; ++step) {
            const Index i = view.tree.order[step];
            const T surprise = u[i] - reinterpret_cast<const T*>(row)[i];
            const T off = u[i] - view.centre[i];
            total += (surprise * surprise / view.tree.variance[step] - view.weight[i] * off * off) /
                     (2 * view.noise);
            if (view.priors != nullptr)
                total -= view.priors[static_cast<Index>(u[i] + half_) * view.tree.n + i];
            for (Index v = 0; v < vectors_; ++v)
                row[v] += surprise * view.tree.columns[step * vectors_ + v];
        }
        return total;
    }

  private:
    // Fills in the children: number j of path p is at j * stride_ + p. Returns the least metric.
    LG_INLINE T branch(const View& view, Index step, BeamShape shape) {
        const Index i = view.tree.order[step];
        const T scale = 1 / (2 * view.noise);
        const T precision = scale / view.tree.variance[step];
        const T weight = scale * view.weight[i];
        const T site = view.centre[i];
        // A step's cost is a parabola in u. Levels outside the nearest span_ cost at least
        // curvature * floor(span_^2 / 4) more than the best.
        const T curvature = std::max(precision - weight, precision * kEpsilon<T>);
        span_ = view.priors != nullptr ? levels_ : 2;
        while (span_ < levels_ &&
               curvature * std::floor(static_cast<T>(span_ * span_) / 4) < shape.margin)
            ++span_;
        const T lean = weight / curvature;
        const T shift = half_ - static_cast<T>(span_ - 1) / 2;
        stride_ = std::bit_ceil<std::size_t>(std::max(count_, kW));
        V leader = splat<V>(kInfinity<T>);
        for (Index p = 0; p < count_; p += kW) {
            const auto live = lane_numbers<V>() < static_cast<T>(count_ - p);
            const V mean = live ? load(&centre_[p]) : V{};
            const V before = live ? load(&metric_[p]) : splat<V>(kInfinity<T>);
            V u = round(clamp(mean + lean * (mean - site) + shift, 0, levels_ - span_)) - half_;
            for (Index j = 0; j < span_; ++j) {
                const V surprise = u - mean;
                const V off = u - site;
                V metric = (before + precision * surprise * surprise) - weight * off * off;
                if (view.priors != nullptr)
                    metric -= static_cast<T>(view.priors[j * view.tree.n + i]);
                store(&child_metric_[j * stride_ + p], metric);
                store(&child_surprise_[j * stride_ + p], surprise);
                leader = min(metric, leader);
                u += 1;
            }
        }
        return min_of(leader);
    }

    template <class Visit>
    LG_INLINE void each_child(Visit visit) const {
        for (Index j = 0; j < span_; ++j) {
            for (Index p = 0; p < count_; p += kW)
                visit(j * stride_ + p, load(&child_metric_[j * stride_ + p]));
        }
    }

    // The largest margin found, by bisection, within which at most `width` children lie.
    [[nodiscard]] T narrow(T leader, T margin, BeamShape shape) const {
        const bool exact = shape.margin == kInfinity<double>;
        if (exact) {
            V last{};
            each_child([&](Index, V metric) {
                last = metric < kInfinity<T> ? max(metric - leader, last) : last;
            });
            margin = max_of(last);
        }
        T low = std::numeric_limits<T>::min();
        for (int round = 0; round < (exact ? 60 : 8); ++round) {
            const T middle = (low + margin) / 2;
            Index inside = 0;
            each_child([&](Index, V metric) {
                inside += std::popcount(less_bits(metric - leader, splat<V>(middle)));
            });
            (inside > shape.width ? margin : low) = middle;
            if (inside <= shape.width && inside >= shape.width - (exact ? 0 : shape.width / 4))
                return low;
        }
        return low;
    }

    LG_INLINE void choose(Index step, T leader, BeamShape shape) {
        const auto take_within = [&](T margin) {
            std::int32_t* end = chosen_.get();
            V lost{};
            each_child([&](Index at, V metric) {
                const V behind = metric - leader;
                end = append_set<kW>(less_bits(behind, splat<V>(margin)),
                                     static_cast<std::int32_t>(at), end);
                lost += behind < margin ? V{} : rough_exp(-behind);
            });
            dropped_[step] = lost;
            return end - chosen_.get();
        };
        dropped_at_[step] = leader;
        Index taken = take_within(static_cast<T>(shape.margin));
        if (taken > shape.width)
            taken = take_within(narrow(leader, static_cast<T>(shape.margin), shape));
        if (taken > shape.width) dropped_[step][0] += static_cast<T>(taken - shape.width);
        // Only overflow leaves no child; any path will do then.
        if (taken == 0) chosen_[0] = 0;
        count_ = std::clamp<Index>(taken, 1, shape.width);
    }

    // Vectors is the length of a row, or 0 where it is known only at run time.
    template <Index Vectors>
    LG_INLINE void extend(const Tree<V>& tree, Index step) {
        const Index vectors = Vectors > 0 ? Vectors : vectors_;
        const Index next = tree.order[std::min(step + 1, tree.n - 1)];
        const T next_share = tree.column(step)[next];
        const V* __restrict column = &tree.columns[step * vectors];
        const V* __restrict from = rows_.get();
        V* __restrict to = next_rows_.get();
        const std::int32_t* chosen = chosen_.get();
        const T* child_metric = child_metric_.get();
        const T* child_surprise = child_surprise_.get();
        T* metric = metric_.get();
        T* centre = centre_.get();
        for (Index p = 0, count = count_, mask = stride_ - 1; p < count; ++p) {
            const Index child = chosen[p];
            const V* parent = from + (child & mask) * vectors;
            const T surprise = child_surprise[child];
            metric[p] = child_metric[child];
            centre[p] = reinterpret_cast<const T*>(parent)[next] + surprise * next_share;
            for (Index v = 0; v < vectors; ++v)
                to[p * vectors + v] = parent[v] + surprise * column[v];
        }
        rows_.swap(next_rows_);
    }

    Index levels_;
    T half_;
    Index vectors_;
    Index room_;
    Index count_ = 0;
    Index span_ = 0;
    Index stride_ = 0;
    Buffer<V> rows_;  // each path's conditional means
    Buffer<V> next_rows_;
    Buffer<T> metric_;
    Buffer<T> centre_;  // each path's mean of the coordinate that is decided next
    Buffer<T> child_metric_;
    Buffer<T> child_surprise_;
    Buffer<std::int32_t> chosen_;
    std::vector<V> dropped_;  // the weights of a step's dropped nodes, over that of its leader
    std::vector<T> dropped_at_;
    std::vector<T> logs_;
    Pacer pacer_;
};

}  // namespace lg
