// From posteriors in lanes to one search tree for each problem.
#pragma once

#include "mimo/posterior.hpp"
#include "mimo/tree.hpp"

namespace lg {

template <Vector V>
class Forest {
    using T = Scalar<V>;

  public:
    // What a search needs of one problem. The arrays are indexed by coordinate.
    struct View {
        const Tree<V>& tree;
        const V* mean;
        const T* weight;
        const T* centre;
        const T* log_site_mass;
        const double* priors;  // as in Batch, or null
        T noise;
    };

    explicit Forest(const Batch& batch)
        : batch_(batch),
          n_(batch.size()),
          trees_(kWidth<V>, Tree<V>(n_)),
          vectors_(trees_[0].vectors),
          covariance_(n_),
          rows_(kWidth<V> * n_ * vectors_),
          fields_(kWidth<V> * kFields * vectors_),
          work_(2 * vectors_) {}

    // The trees are rebuilt only if the covariance is `fresh`.
    void grow(const Posterior<V>& posterior, Index used, bool fresh) {
        const auto spread_out = [&](Index field, auto column) {
            from_lanes(column, n_, used, [&](Index lane) { return entries(lane, field); });
        };
        spread_out(kMean, [&](Index i) { return posterior.mean[i]; });
        spread_out(kWeight, [&](Index i) { return posterior.weight[i]; });
        spread_out(kCentre, [&](Index i) { return posterior.pull[i] / posterior.weight[i]; });
        spread_out(kSiteMass, [&](Index i) { return posterior.log_site_mass(i); });
        noise_ = posterior.noise;
        if (!fresh) return;
        posterior.inverse.square([&](Index i, Index j, V entry) { covariance_(i, j) = entry; });
        for (Index i = 0; i < n_; ++i) {
            from_lanes([&](Index j) { return covariance_.symmetric(i, j); }, n_, used,
                       [&](Index lane) {
                           return reinterpret_cast<T*>(&rows_[(lane * n_ + i) * vectors_]);
                       });
        }
        for (Index lane = 0; lane < used; ++lane) {
            trees_[lane].build(&rows_[lane * n_ * vectors_], field(lane, kWeight), work_.data());
            pacer_.spend(n_ * n_ * vectors_);
        }
    }

    View view(Index lane, Index item) {
        return {trees_[lane],
                field(lane, kMean),
                entries(lane, kWeight),
                entries(lane, kCentre),
                entries(lane, kSiteMass),
                batch_.has_priors() ? batch_.priors[item] : nullptr,
                noise_[lane]};
    }

  private:
    enum Field : std::uint8_t { kMean, kWeight, kCentre, kSiteMass, kFields };

    V* field(Index lane, Index which) { return &fields_[(lane * kFields + which) * vectors_]; }
    T* entries(Index lane, Index which) { return reinterpret_cast<T*>(field(lane, which)); }

    const Batch& batch_;
    Index n_;
    std::vector<Tree<V>> trees_;
    Index vectors_;
    Triangle<V> covariance_;
    std::vector<V> rows_;
    std::vector<V> fields_;
    std::vector<V> work_;
    V noise_{};
    Pacer pacer_;
};

}  // namespace lg
