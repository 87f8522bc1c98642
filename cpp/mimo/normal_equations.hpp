// The Gram matrix G = B^T B and the matched filter B^T t, with one problem in each lane.
#pragma once

#include "mimo/batch.hpp"
#include "mimo/tiles.hpp"
#include "support/checkpoint.hpp"
#include "support/transpose.hpp"

namespace lg {

// The items that the lanes hold. Lanes from `used` on repeat the last item.
template <Vector V>
struct LaneItems {
    std::array<Index, kWidth<V>> item{};
    std::array<Index, kWidth<V>> position{};  // in the list of items
    Index used = 0;

    Index operator()(Index lane) const { return item[lane]; }
};

// Calls visit(LaneItems) until all `items` have been held. Each lane walks through a stretch of
// its own, so vectors that share a channel follow each other in one lane and reuse its factors.
template <Vector V, class Visit>
void in_lanes(const Batch& batch, Span<const std::int64_t> items, Visit visit) {
    const Index count = std::ssize(items);
    Index stretch = ceil_div(count, kWidth<V>);
    if (count == batch.count && count > batch.sharing && batch.sharing <= 2 * stretch) {
        stretch = round_up(stretch, batch.sharing);
    }
    Pacer pacer;
    for (Index step = 0; step < stretch; ++step) {
        LaneItems<V> lanes;
        lanes.used = ceil_div(count - step, stretch);
        for (Index lane = 0; lane < kWidth<V>; ++lane) {
            lanes.position[lane] = std::min(lane, lanes.used - 1) * stretch + step;
            lanes.item[lane] = items[lanes.position[lane]];
        }
        visit(lanes);
        pacer.spend(batch.size() * batch.size() * batch.size());
    }
}

// In centred coordinates u, so that the energy is u^T G u - 2 matched^T u + |t|^2.
template <Vector V>
class NormalEquations {
  public:
    explicit NormalEquations(const Batch& batch)
        : gram(batch.size()),
          matched(gram.padded()),
          batch_(batch),
          // One spare complex entry lets an odd last column be paired.
          h_(2 * batch.receive * batch.transmit + 2),
          y_(2 * batch.receive) {
        channel_.fill(-1);
    }

    // Returns whether the channels, and so `gram`, changed.
    bool load(const LaneItems<V>& items) {
        const auto before = channel_;
        for (Index lane = 0; lane < kWidth<V>; ++lane)
            channel_[lane] = batch_.channel_of(items(lane));
        const bool changed = channel_ != before;
        batch_.with_data([&](auto channel, auto received) {
            if (changed) {
                to_lanes([&](Index lane) { return channel(items(lane)); },
                         [&](Index lane) { return batch_.gain[channel_[lane]]; },
                         2 * batch_.receive * batch_.transmit, h_.data());
            }
            to_lanes([&](Index lane) { return received(items(lane)); },
                     [&](Index lane) { return batch_.gain[channel_[lane]] / batch_.spacing; },
                     2 * batch_.receive, y_.data());
        });
        if (changed) compute_gram();
        compute_matched();
        noise = gather<V>([&](Index lane) { return batch_.noise[items(lane)]; });
        return changed;
    }

    // |t - B u|^2 from the channel itself, which unlike the quadratic form loses no digits.
    [[nodiscard]] V energy(const V* u) const {
        V total{};
        for (Index row = 0; row < batch_.receive; ++row) {
            std::array<V, 4> sum{};
            for (Index j = 0; j < batch_.transmit; ++j) {
                const V* h = &h_[2 * (row * batch_.transmit + j)];
                const std::array<V, 2> symbol = batch_.real_symbols
                                                    ? std::array{u[j], V{}}
                                                    : std::array{u[2 * j], u[2 * j + 1]};
                LG_UNROLL
                for (Index part = 0; part < 4; ++part) sum[part] += h[part / 2] * symbol[part % 2];
            }
            const V real = y_[2 * row] - (sum[0] - sum[3]);
            const V imaginary = y_[2 * row + 1] - (sum[1] + sum[2]);
            total += real * real + imaginary * imaginary;
        }
        return total;
    }

    // out = B^T (t - B u). Moving u by d changes the energy by d^T G d - 2 d^T out.
    void gradient(const V* u, V* out) const {
        for (Index i = 0; i < gram.size(); ++i) {
            V sum = gram(i, i) * u[i];
            for (Index j = 0; j < i; ++j) {
                sum += gram(i, j) * u[j];
                out[j] -= gram(i, j) * u[i];
            }
            out[i] = matched[i] - sum;
        }
    }

    Triangle<V> gram;
    std::vector<V> matched;
    V noise{};

  private:
    void compute_gram() {
        const Index columns = batch_.transmit;
        Pacer pacer;
        for (Index i = 0; i < columns; i += 2) {
            pacer.spend(4 * i * batch_.receive);
            for (Index j = 0; j <= i; j += 2) {
                // conj(h_a) . h_b for the four pairs of columns a = i, i + 1 and b = j, j + 1.
                std::array<V, 4> real{};
                std::array<V, 4> imaginary{};
                for (Index row = 0; row < batch_.receive; ++row) {
                    LG_UNROLL
                    for (Index pair = 0; pair < 4; ++pair) {
                        const V* a = &h_[2 * (row * columns + i + pair / 2)];
                        const V* b = &h_[2 * (row * columns + j + pair % 2)];
                        real[pair] = real[pair] + a[0] * b[0] + a[1] * b[1];
                        imaginary[pair] = imaginary[pair] + a[0] * b[1] - a[1] * b[0];
                    }
                }
                LG_UNROLL
                for (Index pair = 0; pair < 4; ++pair)
                    put(i + pair / 2, j + pair % 2, real[pair], imaginary[pair]);
            }
        }
    }

    LG_INLINE void put(Index a, Index b, V real, V imaginary) {
        if (a >= batch_.transmit || b > a) return;
        if (batch_.real_symbols) {
            gram(a, b) = real;
            return;
        }
        gram(2 * a, 2 * b) = real;
        gram(2 * a + 1, 2 * b + 1) = real;
        gram(2 * a + 1, 2 * b) = a == b ? V{} : imaginary;
        if (a != b) gram(2 * a, 2 * b + 1) = -imaginary;
    }

    void compute_matched() {
        for (Index j = 0; j < batch_.transmit; ++j) {
            std::array<V, 4> sum{};
            for (Index row = 0; row < batch_.receive; ++row) {
                const V* h = &h_[2 * (row * batch_.transmit + j)];
                LG_UNROLL
                for (Index part = 0; part < 4; ++part)
                    sum[part] += h[part / 2] * y_[2 * row + part % 2];
            }
            matched[batch_.real_symbols ? j : 2 * j] = sum[0] + sum[3];
            if (!batch_.real_symbols) matched[2 * j + 1] = sum[1] - sum[2];
        }
    }

    const Batch& batch_;
    std::vector<V> h_;
    std::vector<V> y_;
    std::array<Index, kWidth<V>> channel_{};
};

}  // namespace lg
