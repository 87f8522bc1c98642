// A batch of MIMO problems, as the real model t = B x + w that every detector solves.
//
// x holds level numbers 0 .. levels - 1: real and imaginary parts interleaved, or real parts alone
// for BPSK. Kernels centre them as u = x - half. Each channel is scaled to entries of unit mean
// power, which is the paper's setting, and `noise` is the variance of one real entry of w there.
#pragma once

#include <algorithm>
#include <cstdint>

#include "support/simd.hpp"

namespace lg {

using Level = std::uint8_t;

struct Batch {
    // Complex numbers as pairs: a channel is receive x transmit, and has `sharing` received
    // vectors.
    const void* channels = nullptr;
    const void* received = nullptr;
    bool single = false;  // the arrays hold floats, not doubles
    Index receive = 0;
    Index transmit = 0;
    Index count = 0;
    Index sharing = 1;
    Index levels = 2;
    bool real_symbols = false;
    const double* gain = nullptr;   // for each channel
    double spacing = 1;             // between neighbouring levels, in the caller's units
    const double* noise = nullptr;  // for each vector

    // Empty, or for each vector the log prior of level l of coordinate i, at l * size() + i.
    Rows<const double> priors;

    [[nodiscard]] bool has_priors() const { return priors.rows > 0; }
    [[nodiscard]] Index size() const { return real_symbols ? transmit : 2 * transmit; }
    [[nodiscard]] double half() const { return static_cast<double>(levels - 1) / 2; }
    // The variance of u over the constellation.
    [[nodiscard]] double energy() const { return static_cast<double>(levels * levels - 1) / 12; }
    // The nearest centred level in each lane.
    template <Vector V>
    [[nodiscard]] LG_INLINE V nearest(V u) const {
        const auto middle = static_cast<Scalar<V>>(half());
        return round(clamp(u + middle, 0, 2 * middle)) - middle;
    }
    [[nodiscard]] Index channel_of(Index item) const { return item / sharing; }
    [[nodiscard]] double received_gain(Index item) const {
        return gain[channel_of(item)] / spacing;
    }

    // Calls use(channel, received), two functions that give the start of an item's raw data.
    template <class Use>
    void with_data(Use use) const {
        const auto typed = [&]<class T>(const T* h, const T* y) {
            use([h, this](Index item) { return h + channel_of(item) * 2 * receive * transmit; },
                [y, this](Index item) { return y + item * 2 * receive; });
        };
        if (single) {
            typed(static_cast<const float*>(channels), static_cast<const float*>(received));
        } else {
            typed(static_cast<const double*>(channels), static_cast<const double*>(received));
        }
    }
};

// The mean square of each row, summed in double precision. It is not finite if an entry is not.
template <class T>
void mean_squares(Rows<const T> values, Span<double> out) {
    constexpr Index step = kLanes<double>;
    for (Index row = 0; row < values.rows; ++row) {
        const T* entries = values[row];
        std::array<Doubles, 2> sum{};
        Index i = 0;
        for (; i + 2 * step <= values.cols; i += 2 * step) {
            for (Index part = 0; part < 2; ++part) {
                const auto raw = load<T, step>(entries + i + part * step);
                const auto wide = __builtin_convertvector(raw, Doubles);
                sum[part] += wide * wide;
            }
        }
        double total = sum_of(sum[0] + sum[1]);
        for (; i < values.cols; ++i) total += static_cast<double>(entries[i]) * entries[i];
        out[row] = total / static_cast<double>(values.cols);
    }
}

}  // namespace lg
