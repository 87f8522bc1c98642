#include "mimo/cancellation.hpp"

#include <numeric>

#include "lattice/lll.hpp"
#include "lattice/nearest_plane.hpp"
#include "lattice/qr.hpp"
#include "mimo/real_model.hpp"
#include "support/checkpoint.hpp"

namespace lg {
namespace {

// A diagonal entry below this (channel entries are near 1) is rounding: the channel is singular.
constexpr double kLeastDiagonal = 1e-12;

// The factorisation of one channel, with its targets rotated alongside.
class Factored {
  public:
    explicit Factored(const Batch& batch) : batch_(batch), n_(batch.size()), order_(n_) {}

    void factor(Index first, Index last, const Cancellation& how, bool mmse) {
        const double ridge = mmse ? std::max(batch_.noise[first] / batch_.energy(), 1e-20) : 0;
        load_model(batch_, first, last, ridge, r_);
        std::iota(order_.begin(), order_.end(), 0);
        triangularize(r_, n_, how.ordered ? order_.data() : nullptr);
        u_.set_permutation(order_);
        unreduced_ = r_;
        singular_ = false;
        for (Index k = 0; k < n_; ++k) {
            if (std::abs(r_[k][k]) >= kLeastDiagonal) continue;
            r_[k][k] = kLeastDiagonal;
            singular_ = true;
        }
        reduced_ = how.delta > 0 && !singular_;
        if (!reduced_) return;
        Reducer reducer(r_, u_);
        reducer.swap_until_reduced(how.delta, 0, n_);
        if (!reducer.sound()) factor(first, last, {.ordered = true}, mmse);
    }

    // In a reduced basis the constellation is no box, so the point is clipped only at the end.
    void decide(Index offset, Level* levels) {
        const auto top = static_cast<double>(batch_.levels - 1);
        const auto clip = [top](double value) { return value > 0 ? std::min(value, top) : 0; };
        work_.reset(n_, 2);
        nearest_plane(r_, n_, r_[n_ + offset], work_[0],
                      [&](double real) { return std::rint(reduced_ ? real : clip(real)); });
        for (Index j = 0; j < n_; ++j) subtract_multiple(work_[1], -work_[0][j], u_[j], n_);
        for (Index i = 0; i < n_; ++i) levels[i] = static_cast<Level>(clip(work_[1][i]));
    }

    void measure(Index first, Index last, Rows<const Level> levels, Span<double> distance,
                 Span<double> radius) {
        const double half_shortest = shortest() / 2;
        bool any_within = false;
        for (Index item = first; item < last; ++item) {
            double* residual = unreduced_[n_ + item - first];
            for (Index k = 0; k < n_; ++k)
                subtract_multiple(residual, levels[item][order_[k]], unreduced_[k], k + 1);
            distance[item] = within_span(residual);
            radius[item] = singular_ ? 0 : half_shortest;
            any_within = any_within || distance[item] < radius[item];
        }
        if (any_within) verify(first, last, levels, distance, radius);
    }

  private:
    [[nodiscard]] double shortest() const {
        double least = kInfinity<double>;
        for (Index k = 0; k < n_; ++k) least = std::min(least, std::abs(r_[k][k]));
        return least;
    }

    [[nodiscard]] double within_span(const double* residual) const {
        return std::sqrt(std::transform_reduce(residual, residual + n_, residual, 0.0));
    }

    // Works afresh from the channel and the transform, so that LLL's rounding cannot reach a proof.
    void verify(Index first, Index last, Rows<const Level> levels, Span<double> distance,
                Span<double> radius) {
        load_model(batch_, first, last, 0, model_);
        const Index rows = model_.rows();
        r_.reset(rows, model_.count());
        double heaviest = 0;
        for (Index j = 0; j < n_; ++j) {
            double weight = 0;
            for (Index i = 0; i < n_; ++i) {
                if (u_[j][i] != 0) subtract_multiple(r_[j], -u_[j][i], model_[i], rows);
                weight += std::abs(u_[j][i]);
            }
            heaviest = std::max(heaviest, weight);
        }
        for (Index item = first; item < last; ++item) {
            double* residual = r_[n_ + item - first];
            std::copy_n(model_[n_ + item - first], rows, residual);
            for (Index i = 0; i < n_; ++i)
                subtract_multiple(residual, levels[item][i], model_[i], rows);
        }
        triangularize(r_, n_);
        const double half_shortest = shortest() / 2;
        // Two points of the constellation differ by less than `levels` in each coordinate.
        const auto entries = static_cast<double>(rows * n_);
        const double rounding = kEpsilon<double> * entries * std::sqrt(entries) *
                                (heaviest + static_cast<double>(batch_.levels));
        for (Index item = first; item < last; ++item) {
            const double* residual = r_[n_ + item - first];
            distance[item] = within_span(residual);
            const double spill =
                kEpsilon<double> * entries * std::sqrt(dot(residual, residual, rows));
            radius[item] = std::max(half_shortest * (1 - 1e-9) - rounding - spill, 0.0);
        }
    }

    const Batch& batch_;
    Index n_;
    std::vector<Index> order_;
    Columns unreduced_;
    Columns r_;
    Columns u_;
    Columns model_;
    Columns work_;
    bool singular_ = false;
    bool reduced_ = false;
};

}  // namespace

void cancel(const Batch& batch, Cancellation how, Rows<Level> levels, Span<double> distance,
            Span<double> radius) {
    Factored channel(batch);
    Pacer pacer;
    for (Index first = 0, last = 0; first < batch.count; first = last) {
        last = shared_until(batch, first, how.mmse);
        channel.factor(first, last, how, how.mmse);
        for (Index item = first; item < last && how.decide; ++item)
            channel.decide(item - first, levels[item]);
        if (!distance.empty()) {
            if (how.mmse) channel.factor(first, last, how, false);
            channel.measure(first, last, levels, distance, radius);
        }
        pacer.spend(batch.size() * batch.size() * batch.size());
    }
}

}  // namespace lg
