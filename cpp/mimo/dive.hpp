// One greedy path through the posterior, with one problem in each lane.
//
// Each step decides the coordinate that is least likely to be wrong given the decisions so far,
// and conditions the rest on it. At 16x16, 16-QAM and 12 dB that path is wrong for 10% of vectors,
// against 43% in the V-BLAST order, which ignores the received vector.
#pragma once

#include "mimo/posterior.hpp"

namespace lg {

template <Vector V>
class Dive {
    using T = Scalar<V>;

  public:
    explicit Dive(const Batch& batch)
        : batch_(batch),
          n_(batch.size()),
          half_(static_cast<T>(batch.half())),
          covariance_(n_ * (n_ + 1) / 2),
          open_(n_),
          steps_(n_) {}

    // Writes lane i's centred symbols to found[i]. Returns the log of the estimated mass of all the
    // other paths, over this one's.
    V run(const Posterior<V>& posterior, Rows<T> found) {
        posterior.inverse.square([&](Index i, Index j, V entry) { row(i)[j] = entry; });
        for (Index i = 0; i < n_; ++i) {
            open_[i] = {posterior.mean[i], posterior.weight[i],
                        posterior.pull[i] / posterior.weight[i], posterior.log_site_mass(i),
                        splat<V>(i)};
        }
        const V scale = 1 / (2 * posterior.noise);
        for (Index last = n_ - 1; last >= 0; --last) {
            move_to_end(safest(last, 2 * kSafe * posterior.noise), last);
            decide(last, scale);
            pacer_.spend(last * last);
        }
        for (Index i = 0; i < n_; ++i) {
            for (Index lane = 0; lane < kWidth<V>; ++lane) {
                found[lane][static_cast<Index>(open_[i].number[lane])] = open_[i].mean[lane];
            }
        }
        return unseen();
    }

  private:
    // In nats. From 8 to 14 the accuracy at 16x16 was the same, and lower was faster.
    static constexpr T kSafe = 9;

    struct Coordinate {
        V mean;  // conditional, and at last the decision
        V weight;
        V centre;
        V log_site_mass;
        V number;
    };

    struct Step {
        V log_others;  // the neighbouring levels' weight, over the chosen one's
        V excess;      // the log of the mass expected of this step, over the weight that it got
    };

    V* row(Index i) { return &covariance_[i * (i + 1) / 2]; }

    // The cavity's precision, and where it peaks.
    LG_INLINE std::pair<V, V> cavity(Index i) {
        const Coordinate& c = open_[i];
        const V variance = max(row(i)[i], splat<V>(1e-12));
        const V share = max(1 - c.weight * variance, splat<V>(kEpsilon<T>));
        const V inverse = 1 / (share * variance);
        return {share * share * inverse, c.centre + (c.mean - c.centre) * variance * inverse};
    }

    // The score is close to the energy gap between the best two levels. Discounting the offset a
    // little, and capping it outside the constellation, gave a third fewer wrong paths.
    LG_INLINE V safety(Index i) {
        const auto [precision, peak] = cavity(i);
        const V inside = half_ - abs(peak);
        const V offset =
            inside < 0 ? max(inside, splat<V>(-0.5)) : abs(peak - (round(peak + half_) - half_));
        return precision * (1 - T{1.6} * offset);
    }

    // The first coordinate from the end whose score is `enough`, or else the best. Lanes then tend
    // to agree, which saves exchanges.
    V safest(Index last, V enough) {
        V best = splat<V>(-kInfinity<T>);
        V number = splat<V>(last);
        V where = number;
        for (Index i = last; i >= 0; --i, number -= 1) {
            const V score = min(safety(i), enough);
            where = score > best ? number : where;
            best = max(score, best);
            if (!any_less(best, enough)) break;
        }
        return where;
    }

    // In each lane, exchanges coordinates `where` and `last`. The long loops have the same length
    // whichever coordinates those are, since a mispredicted exit costs as much as a whole row.
    void move_to_end(V where, Index last) {
        struct Pivot {
            Index i;
            Index row;
            T number;
        };
        std::array<Pivot, kWidth<V>> storage;
        Index count = 0;
        for (unsigned left = less_bits(where, splat<V>(last)); left != 0; ++count) {
            const T chosen = where[std::countr_zero(left)];
            left &= less_bits(V{}, abs(where - chosen));
            const auto i = static_cast<Index>(chosen);
            storage[count] = {i, i * (i + 1) / 2, chosen};
        }
        const Span<const Pivot> pivots(storage.data(), count);
        const Span<V> entries(covariance_);
        V* const end = row(last);
        // Doing this before and after the rows lets the two diagonal entries trade places.
        const auto exchange_corners = [&] {
            V corner = end[last];
            for (const Pivot& pivot : pivots)
                exchange_where(where == pivot.number, end[pivot.i], corner);
            end[last] = corner;
        };
        exchange_corners();
        for (Index j = 0, row_j = 0; j < last; row_j += ++j) {
            const V leaving = end[j];
            V arriving = leaving;
            for (const Pivot& pivot : pivots) {
                V& entry = entries[std::max(pivot.row + j, row_j + pivot.i)];
                const V value = entry;
                const auto own = where == pivot.number;
                arriving = own ? value : arriving;
                entry = own ? leaving : value;
            }
            end[j] = arriving;
        }
        exchange_corners();
        Coordinate moving = open_[last];
        for (const Pivot& pivot : pivots) {
            const auto own = where == pivot.number;
            Coordinate& other = open_[pivot.i];
            exchange_where(own, other.mean, moving.mean);
            exchange_where(own, other.weight, moving.weight);
            exchange_where(own, other.centre, moving.centre);
            exchange_where(own, other.log_site_mass, moving.log_site_mass);
            exchange_where(own, other.number, moving.number);
        }
        open_[last] = moving;
    }

    void decide(Index last, V scale) {
        Coordinate& c = open_[last];
        const V* __restrict column = row(last);
        const V variance = max(column[last], splat<V>(1e-12));
        const V inverse = 1 / variance;
        const auto [precision, peak] = cavity(last);
        const V u = batch_.nearest(peak);
        const V surprise = u - c.mean;
        c.mean = u;
        const auto none = splat<V>(kInfinity<T>);
        const V up = u < half_ ? scale * precision * (1 + 2 * (u - peak)) : none;
        const V down = u > -half_ ? scale * precision * (1 - 2 * (u - peak)) : none;
        const V cost =
            scale * (inverse * surprise * surprise - c.weight * (u - c.centre) * (u - c.centre));
        steps_[last] = {rough_exp(-abs(up - down)) * std::numbers::ln2_v<T> - min(up, down),
                        cost + c.log_site_mass + rough_log(variance) / 2};

        Index i = 0;
        for (; i + 1 < last; i += 2) {
            const V first = column[i] * inverse;
            const V second = column[i + 1] * inverse;
            V* __restrict upper = row(i);
            V* __restrict lower = row(i + 1);
            for (Index j = 0; j <= i; ++j) {
                const V entry = column[j];
                upper[j] -= first * entry;
                lower[j] -= second * entry;
            }
            lower[i + 1] -= second * column[i + 1];
            open_[i].mean += first * surprise;
            open_[i + 1].mean += second * surprise;
        }
        if (i < last) {
            const V factor = column[i] * inverse;
            for (Index j = 0; j <= i; ++j) row(i)[j] -= factor * column[j];
            open_[i].mean += factor * surprise;
        }
    }

    V unseen() {
        V below{};
        V top = splat<V>(-kInfinity<T>);
        for (Step& step : steps_) {
            step.log_others += below;
            top = max(step.log_others, top);
            below += step.excess;
        }
        V total{};
        for (const Step& step : steps_) total += rough_exp(step.log_others - top);
        return top + rough_log(total);
    }

    Batch batch_;
    Index n_;
    T half_;
    std::vector<V> covariance_;  // packed lower rows, of the open coordinates
    std::vector<Coordinate> open_;
    std::vector<Step> steps_;
    Pacer pacer_;
};

}  // namespace lg
