#include "sampling/independent.hpp"

#include "support/checkpoint.hpp"
#include "support/transpose.hpp"

namespace lg {
namespace {

// A vector of proposals at a time.
class Proposals {
  public:
    Proposals(const Klein& klein, Key key)
        : centres(klein.size()),
          klein_(klein),
          z_(klein.size()),
          scrap_(klein.size()),
          streams_(key, std::identity{}) {}

    Proposals(const Partition& partition, Key key) : Proposals(partition.klein(), key) {
        partition_ = partition.is_whole() ? nullptr : &partition;
        std::ranges::transform(partition.centres(), centres.begin(), splat<Doubles, double>);
    }

    // Returns the log weights, or -infinity once none can reach `needed`.
    Doubles next(Doubles needed = splat<Doubles>(-1)) {
        pacer_.spend(klein_.size() * (klein_.size() + 200));
        open = splat<Doubles>(klein_.size());
        if (partition_ == nullptr) return klein_.pass(centres.data(), streams_, z_.data(), needed);
        const Doubles uniform = streams_.uniform();
        open = gather<Doubles>(
            [&](Index lane) { return partition_->pick(uniform[lane], z_.data(), lane); });
        return klein_.pass<Klein::Fixed::kSome>(centres.data(), streams_, z_.data(), needed,
                                                Doubles{}, open);
    }

    // The lanes whose new proposals pass the rejection step.
    unsigned next_accepted() {
        const Doubles needed = streams_.threshold();
        return less_bits(needed, exp(next(needed)));
    }

    // A null row discards its lane.
    void write(const std::array<double*, kStep>& rows) {
        from_lanes([&](Index j) { return z_[j]; }, klein_.size(), kStep,
                   [&](Index lane) { return rows[lane] != nullptr ? rows[lane] : scrap_.data(); });
    }

    std::vector<Doubles> centres;
    Doubles open{};

  private:
    const Klein& klein_;
    const Partition* partition_ = nullptr;
    std::vector<Doubles> z_;
    std::vector<double> scrap_;
    Streams streams_;
    Pacer pacer_;
};

}  // namespace

void draw_weighted(const Partition& partition, Key key, Rows<double> out, Span<double> log_weights,
                   Span<bool> open) {
    Proposals proposals(partition, key);
    const Index count = std::max(out.rows, std::ssize(log_weights));
    for (Index first = 0; first < count; first += kStep) {
        const Doubles logs = proposals.next();
        std::array<double*, kStep> rows{};
        for (Index lane = 0; lane < std::min(kStep, count - first); ++lane) {
            if (out.rows > 0) rows[lane] = out[first + lane];
            if (!log_weights.empty()) log_weights[first + lane] = logs[lane];
            if (!open.empty()) open[first + lane] = proposals.open[lane] > 0;
        }
        if (out.rows > 0) proposals.write(rows);
    }
}

Index draw_exact(const Partition& partition, Key key, Rows<double> out) {
    Proposals proposals(partition, key);
    Index made = 0;
    for (Index filled = 0; filled < out.rows;) {
        const unsigned accepted = proposals.next_accepted();
        std::array<double*, kStep> rows{};
        for (Index lane = 0; lane < kStep && filled < out.rows; ++lane, ++made) {
            if ((accepted >> lane & 1U) != 0) rows[lane] = out[filled++];
        }
        if (accepted != 0) proposals.write(rows);
    }
    return made;
}

Index draw_around(const Klein& klein, Rows<const double> centres, Index first, Index each,
                  bool reject, Key key, Rows<double> out) {
    Proposals proposals(klein, key);
    // Each lane works on one row until it succeeds, and then takes the next that is free.
    std::array<Index, kStep> row{};
    std::array<Index, kStep> loaded{};
    for (Index lane = 0; lane < kStep; ++lane) row[lane] = lane;
    loaded.fill(-1);
    Index made = 0;
    for (Index next = kStep, filled = 0; filled < out.rows;) {
        for (Index lane = 0; lane < kStep; ++lane) {
            const Index owner = (first + std::min(row[lane], out.rows - 1)) / each;
            for (Index i = 0; owner != loaded[lane] && i < klein.size(); ++i) {
                proposals.centres[i][lane] = centres[owner][i] / klein.diagonal(i);
            }
            loaded[lane] = owner;
        }
        const unsigned accepted = reject ? proposals.next_accepted() : ~0U;
        if (!reject) proposals.next();
        std::array<double*, kStep> rows{};
        for (Index lane = 0; lane < kStep; ++lane) {
            if (row[lane] >= out.rows) continue;
            ++made;
            if ((accepted >> lane & 1U) == 0) continue;
            rows[lane] = out[std::exchange(row[lane], next++)];
            ++filled;
        }
        if (accepted != 0) proposals.write(rows);
    }
    return made;
}

}  // namespace lg
