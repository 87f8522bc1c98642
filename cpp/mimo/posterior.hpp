// A Gaussian stand-in for the posterior of the symbols, with one problem in each lane.
//
// Each coordinate's prior on the levels is replaced by a site: the energy gains
// weight u^2 - 2 pull u. Matching the prior's moments gives the MMSE equaliser. Expectation
// propagation (EP) then refits each site to its cavity: what the channel and the other sites say.
#pragma once

#include "mimo/normal_equations.hpp"
#include "support/exp.hpp"

namespace lg {

inline constexpr Index kMostLevels = 32;

// The least site weight of a search, over the number of antennas. A tree is built from an explicit
// inverse, and this keeps five digits in it for a singular channel.
inline constexpr double kLeastSearchWeight = 1e-11;

// EP sees each level as a narrow Gaussian of variance `blur`. That keeps it from growing confident
// of its mistakes, and unlike a floor on the matched variance it does not make it oscillate.
struct Propagation {
    Index iterations = 0;
    double blur = 0;
    double shrink = 1;   // the factor on `blur` from each iteration to the next
    double damping = 0;  // the share of the old site that is kept
};

// The energy precision u^2 - 2 pull u.
template <Vector V>
struct Cavity {
    V precision;
    V pull;
};

template <Vector V>
class Posterior {
    using T = Scalar<V>;

  public:
    explicit Posterior(const Batch& batch)
        : equations(batch),
          inverse(batch.size()),
          weight(inverse.padded()),
          pull(inverse.padded()),
          mean(inverse.padded()),
          spread(inverse.padded()),
          batch_(batch),
          right_(inverse.padded()),
          priors_(batch.has_priors() ? batch.size() * batch.levels : 0) {}

    // Loads the lanes' problems and sets the MMSE sites, or with `mmse` false, flat ones.
    // Returns whether the covariance may differ from that of the lanes before.
    bool start(const LaneItems<V>& lanes, bool mmse, double least_weight) {
        const Index n = batch_.size();
        const V before = noise;
        const bool changed = equations.load(lanes) || !factored_ || batch_.has_priors();
        least_ = splat<V>(least_weight * static_cast<double>(batch_.receive));
        noise = max(equations.noise, least_ * static_cast<T>(batch_.energy()));
        std::fill_n(weight.begin(), n, mmse ? noise / static_cast<T>(batch_.energy()) : least_);
        std::fill_n(pull.begin(), n, V{});
        if (batch_.has_priors()) {
            to_lanes([&](Index lane) { return batch_.priors[lanes(lane)]; }, n * batch_.levels,
                     priors_.data());
            for (Index i = 0; i < n && mmse; ++i) {
                const Moments prior = tilted(i, {V{}, V{}});
                weight[i] = noise / max(prior.variance, splat<V>(kLeastVariance));
                pull[i] = weight[i] * prior.mean;
            }
        }
        const bool fresh = changed || (mmse && any_less(V{}, abs(noise - before)));
        if (fresh) factor();
        factored_ = true;
        solve();
        return fresh;
    }

    void propagate(const Propagation& how) {
        propagate(how, [] {});
    }

    template <class AfterEach>
    void propagate(const Propagation& how, AfterEach after_each) {
        const auto kept = static_cast<T>(how.damping);
        const V least = noise * static_cast<T>(kFlattestSite / batch_.energy());
        auto blur = static_cast<T>(how.blur);
        for (Index round = 0; round < how.iterations; ++round) {
            for (Index i = 0; i < batch_.size(); ++i) {
                const Cavity<V> outside = cavity(i);
                const V clear = noise / (noise + blur * outside.precision);
                const Moments level = tilted(i, {outside.precision * clear, outside.pull * clear});
                const V matched_mean = clear * (level.mean + blur * outside.pull / noise);
                const V total = noise / (clear * (blur + clear * level.variance));
                // Where the variance cannot be matched, the mean still is.
                const V new_weight = max(total - outside.precision, least);
                const V new_pull = matched_mean * (new_weight + outside.precision) - outside.pull;
                weight[i] = kept * weight[i] + (1 - kept) * new_weight;
                pull[i] = kept * pull[i] + (1 - kept) * new_pull;
            }
            blur = std::max(blur * static_cast<T>(how.shrink), kLeastVariance);
            factor();
            solve();
            factored_ = false;
            after_each();
            pacer_.spend(batch_.size() * batch_.size() * batch_.size());
        }
    }

    [[nodiscard]] LG_INLINE Cavity<V> cavity(Index i) const {
        const V total = 1 / spread[i];
        return {max(total - weight[i], total * (8 * kEpsilon<T>)), mean[i] * total - pull[i]};
    }

    // What coordinate i adds to the log of the posterior mass while it is left to its site: the sum
    // over its levels, over the integral against the site, both under the cavity. It still lacks
    // the Gaussian integral over the coordinate.
    [[nodiscard]] V log_site_mass(Index i) const {
        const Cavity<V> outside = cavity(i);
        const Moments moments = tilted(i, outside);
        const V site_centre = pull[i] / weight[i];
        const V gap = mean[i] - site_centre;
        const V nearest = moments.mode;
        // Energies are measured from the posterior mean, so that no large terms cancel.
        const V cavity_rise =
            (nearest - mean[i]) * (outside.precision * (nearest + mean[i]) - 2 * outside.pull);
        return rough_log(moments.mass / sqrt(spread[i])) + moments.mode_prior +
               (weight[i] * gap * gap - cavity_rise) / (2 * noise);
    }

    NormalEquations<V> equations;
    Triangle<V> inverse;  // M, with M^T M = (G + diag(weight))^-1
    std::vector<V> weight;
    std::vector<V> pull;
    std::vector<V> mean;
    std::vector<V> spread;  // the posterior variances, over `noise`
    V noise{};              // the batch's, or as much as keeps the factorisation stable

  private:
    // Keeps a certain symbol's site from swamping the channel's precision in rounding.
    static constexpr T kLeastVariance = 1e-3;

    // Over the MMSE weight. 1 gave a tenth more search failures at 64x64.
    static constexpr double kFlattestSite = 0.3;

    struct Moments {
        V mean;
        V variance;
        V mode;
        V mode_prior;
        V mass;  // over the weight of the mode
    };

    // The moments of the levels under their prior and a cavity.
    [[nodiscard]] LG_INLINE Moments tilted(Index i, const Cavity<V>& outside) const {
        const auto half = static_cast<T>(batch_.half());
        const V scale = T{-0.5} / noise;
        const V curvature = outside.precision * scale;
        const V slope = -2 * outside.pull * scale;
        std::array<V, kMostLevels> logs;
        V top = splat<V>(-kInfinity<T>);
        V mode{};
        V mode_prior{};
        for (Index level = 0; level < batch_.levels; ++level) {
            const T u = static_cast<T>(level) - half;
            const V prior = priors_.empty() ? V{} : priors_[level * batch_.size() + i];
            logs[level] = (curvature * u + slope) * u + prior;
            mode = logs[level] > top ? splat<V>(u) : mode;
            mode_prior = logs[level] > top ? prior : mode_prior;
            top = max(logs[level], top);
        }
        V mass{};
        V first{};
        V second{};
        for (Index level = 0; level < batch_.levels; ++level) {
            const V step = (static_cast<T>(level) - half) - mode;
            const V share = exp(logs[level] - top);
            mass += share;
            first += share * step;
            second += share * step * step;
        }
        const V shift = first / mass;
        return {mode + shift, second / mass - shift * shift, mode, mode_prior, mass};
    }

    void factor() {
        inverse.factor(equations.gram, weight.data(), least_);
        inverse.invert();
    }

    void solve() {
        for (Index i = 0; i < batch_.size(); ++i) right_[i] = equations.matched[i] + pull[i];
        inverse.solve(right_.data(), mean.data(), spread.data());
    }

    const Batch& batch_;
    std::vector<V> right_;
    std::vector<V> priors_;
    V least_{};
    bool factored_ = false;  // `inverse` belongs to the starting sites of the loaded channels
    Pacer pacer_;
};

}  // namespace lg
