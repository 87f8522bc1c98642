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
            move_to_end(safest(last), last);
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
    V safest(Index last) {
        V best = splat<V>(-kInfinity<T>);
        V where{};
        for (Index i = 0; i <= last; ++i) {
            const auto [precision, peak] = cavity(i);
            const V inside = half_ - abs(peak);
            const V offset =
                inside < 0 ? max(inside, splat<V>(-0.5)) : abs(peak - batch_.nearest(peak));
            const V score = precision * (1 - T{1.6} * offset);
            where = score > best ? splat<V>(i) : where;
            best = max(score, best);
        }
        return where;
    }

    // In each lane, exchanges coordinates `where` and `last`.
    void move_to_end(V where, Index last) {
        V* end = row(last);
        for (unsigned left = less_bits(where, splat<V>(last)); left != 0;) {
            const T chosen = where[std::countr_zero(left)];
            left &= less_bits(V{}, abs(where - chosen));
            const auto exchange = [where, chosen](V& a, V& b) {
                exchange_where(where == chosen, a, b);
            };
            const auto i = static_cast<Index>(chosen);
            V* own = row(i);
            for (Index j = 0; j < i; ++j) exchange(own[j], end[j]);
            exchange(own[i], end[last]);
            V* below = own + i;
            for (Index j = i + 1; j < last; ++j) {
                below += j;
                exchange(*below, end[j]);
            }
            for (auto field : {&Coordinate::mean, &Coordinate::weight, &Coordinate::centre,
                               &Coordinate::log_site_mass, &Coordinate::number}) {
                exchange(open_[i].*field, open_[last].*field);
            }
        }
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
