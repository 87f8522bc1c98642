#include "mimo/reduced_search.hpp"

#include "lattice/enumerate.hpp"
#include "lattice/lll.hpp"
#include "lattice/qr.hpp"
#include "mimo/real_model.hpp"

namespace lg {
namespace {

class ReducedChannel {
  public:
    explicit ReducedChannel(const Batch& batch)
        : batch_(batch),
          n_(batch.size()),
          enumerator_(n_),
          pruning_(linear_pruning(n_, 0.2)),
          z_(n_, 1),
          x_(n_) {}

    // Returns false if the reduction failed.
    bool factor(Index first, Index last) {
        first_ = first;
        ridge_ = std::max(batch_.noise[first] / batch_.energy(), 1e-16);
        load_model(batch_, first, last, ridge_, r_);
        Columns u;
        u.set_identity(n_);
        sort_columns(r_, u);
        Reducer reducer(r_, u);
        reducer.swap_until_reduced(0.99, 0, n_);
        reducer.size_reduce(n_);
        rows_of_u_.reset(n_, n_);
        for (Index i = 0; i < n_; ++i) {
            for (Index j = 0; j < n_; ++j) rows_of_u_[i][j] = u[j][i];
        }
        enumerator_.set_lattice(r_, 0, n_);
        return reducer.sound();
    }

    void search(Index item, Index most_nodes, Incumbents best) {
        const double* target = r_[n_ + item - first_];
        double outside = 0;
        for (Index i = n_; i < r_.rows(); ++i) outside += target[i] * target[i];
        // A point's cost is its energy plus ridge |u|^2, and |u|^2 is seldom 2.5 deviations high.
        const auto n = static_cast<double>(n_);
        const double allowance =
            ridge_ * batch_.energy() * (n + 2.5 * std::sqrt(0.8 * n)) - outside;
        Scope scope;
        scope.pruning = pruning_;
        scope.most_nodes = most_nodes;
        // Each sphere holds about five times the points of the one before.
        for (double radius = enumerator_.expected_reach();; radius *= std::pow(5, 2 / n)) {
            const auto useful = [&] { return std::min(radius, best.energy[item] + allowance); };
            const bool whole =
                enumerator_.run(target, useful(), scope, pacer_, [&](const double* z, double cost) {
                    consider(z, cost + outside, best.energy[item], best.levels[item]);
                    return useful();
                });
            if (!whole) return;
            if (useful() < radius) break;
            scope.most_nodes = enumerator_.nodes_left() - n_;
            if (scope.most_nodes < 0) return;
        }
        best.doubt[item] = -kInfinity<double>;
    }

  private:
    void consider(const double* z, double cost, double& energy, Level* levels) {
        std::copy_n(z, n_, z_[0]);
        for (Index i = 0; i < n_; ++i) {
            x_[i] = dot(rows_of_u_[i], z_[0], n_);
            const double u = x_[i] - batch_.half();
            if (!(std::abs(u) <= batch_.half())) return;
            cost -= ridge_ * u * u;
        }
        if (!(cost < energy)) return;
        energy = std::max(cost, 0.0);
        std::ranges::transform(x_, levels, [](double level) { return static_cast<Level>(level); });
    }

    const Batch& batch_;
    Index n_;
    Index first_ = 0;
    double ridge_ = 0;
    Columns r_;
    Columns rows_of_u_;
    Enumerator enumerator_;
    std::vector<double> pruning_;
    Columns z_;
    std::vector<double> x_;
    Pacer pacer_;
};

}  // namespace

void reduced_search(const Batch& batch, Span<const std::int64_t> items, Index most_nodes,
                    Incumbents best) {
    ReducedChannel channel(batch);
    Index last = 0;
    bool usable = false;
    for (const Index item : items) {
        if (item >= last) {
            last = shared_until(batch, item, true);
            usable = channel.factor(item, last);
        }
        if (usable) channel.search(item, most_nodes, best);
        checkpoint();
    }
}

}  // namespace lg
