#include "mimo/soften.hpp"

#include "sampling/gibbs.hpp"

namespace lg {
namespace {

// Points lighter than this, in nats below the heaviest, change no probability that matters.
constexpr double kLightest = 18;

template <Vector V>
class List {
    using T = Scalar<V>;

  public:
    explicit List(const Batch& batch) : batch_(batch), n_(batch.size()), sums_(n_ * batch.levels) {}

    void clear() { entries_.clear(); }
    void add(const T* u, T metric) { entries_.push_back({u, metric}); }

    [[nodiscard]] bool holds(const T* u) const {
        return std::ranges::any_of(entries_, [&](const Entry& entry) {
            return std::equal(u, u + n_, entry.u,
                              [](T a, T b) { return std::abs(a - b) < T{0.5}; });
        });
    }

    // Writes the marginals of one lane's problem, and returns the log of the list's mass.
    T marginalize(const Posterior<V>& posterior, Index lane, const double* priors, double* out) {
        const T least = std::ranges::min(entries_, {}, &Entry::metric).metric;
        std::erase_if(entries_,
                      [&](const Entry& entry) { return entry.metric - least > kLightest; });
        chains_.set_gram(n_, [&](Index i, Index j) {
            return posterior.equations.gram.symmetric(i, j)[lane] + (i == j ? kLeastEnergy<T> : 0);
        });
        for (Index i = 0; i < n_; ++i)
            chains_.set_linear_term(i, splat<V>(posterior.equations.matched[i][lane]));
        std::ranges::fill(sums_, V{});
        V mass{};
        for (Index first = 0; first < std::ssize(entries_); first += kWidth<V>) {
            const Index used = std::min(kWidth<V>, std::ssize(entries_) - first);
            const auto entry = [&](Index i) { return entries_[first + std::min(i, used - 1)]; };
            to_lanes([&](Index i) { return entry(i).u; }, n_, chains_.x.data());
            const auto metric = gather<V>([&](Index i) { return entry(i).metric; });
            const V weight = lane_numbers<V>() < static_cast<T>(used) ? exp(least - metric) : V{};
            add_conditionals(weight, posterior.noise[lane], priors);
            mass += weight;
        }
        const T total = sum_of(mass);
        for (Index k = 0; k < std::ssize(sums_); ++k) out[k] = sum_of(sums_[k]) / total;
        return std::log(total) - least;
    }

  private:
    struct Entry {
        const T* u;
        T metric;
    };

    void add_conditionals(V weight, T noise, const double* priors) {
        const auto half = static_cast<T>(batch_.half());
        for (Index i = 0; i < n_; ++i) chains_.x[i] = batch_.nearest(chains_.x[i]);
        for (Index i = 0; i < n_; ++i) {
            const V centre = chains_.centre(i);
            std::array<V, kMostLevels> shares;
            V top = splat<V>(-kInfinity<T>);
            for (Index level = 0; level < batch_.levels; ++level) {
                const V change = chains_.change(i, centre, splat<V>(static_cast<T>(level) - half));
                shares[level] = (priors != nullptr ? static_cast<T>(priors[level * n_ + i]) : 0) -
                                change * (T{0.5} / noise);
                top = max(shares[level], top);
            }
            V total{};
            for (Index level = 0; level < batch_.levels; ++level)
                total += shares[level] = exp(shares[level] - top);
            const V scale = weight / total;
            for (Index level = 0; level < batch_.levels; ++level)
                sums_[level * n_ + i] += scale * shares[level];
        }
    }

    const Batch& batch_;
    Index n_;
    std::vector<Entry> entries_;
    Chains<V, T> chains_;
    std::vector<V> sums_;
};

template <Vector V>
void soften_in(const Batch& batch, Span<const std::int64_t> items, Propagation propagation,
               BeamShape shape, Rows<const Level> known, Rows<double> marginals,
               Span<double> doubt) {
    using T = Scalar<V>;
    Posterior<V> posterior(batch);
    Forest<V> forest(batch);
    Beam<V> beam(batch, shape.width);
    List<V> list(batch);
    std::vector<T> point(batch.size());
    in_lanes<V>(batch, items, [&](const LaneItems<V>& lanes) {
        const bool fresh = posterior.start(lanes, true, kLeastSearchWeight);
        posterior.propagate(propagation);
        forest.grow(posterior, lanes.used, fresh || propagation.iterations > 0);
        for (Index lane = 0; lane < lanes.used; ++lane) {
            const Index item = lanes(lane);
            const auto view = forest.view(lane, item);
            list.clear();
            if (shape.width > 0) {
                beam.search(view, shape);
                for (Index i = 0; i < beam.count(); ++i) list.add(beam.path(i), beam.metric(i));
            }
            if (known.rows > 0) {
                for (Index i = 0; i < batch.size(); ++i)
                    point[i] = static_cast<T>(known[item][i] - batch.half());
                if (!list.holds(point.data()))
                    list.add(point.data(), beam.metric_of(view, point.data()));
            }
            doubt[item] = beam.log_dropped(view, shape.width == 0) -
                          list.marginalize(posterior, lane, view.priors, marginals[item]);
        }
    });
}

}  // namespace

void soften(const Batch& batch, Span<const std::int64_t> items, bool single,
            Propagation propagation, BeamShape shape, Rows<const Level> known,
            Rows<double> marginals, Span<double> doubt) {
    (single ? soften_in<Vec<float>> : soften_in<Doubles>)(batch, items, propagation, shape, known,
                                                          marginals, doubt);
}

}  // namespace lg
