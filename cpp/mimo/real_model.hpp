// One channel's real model as columns, for the detectors that work from a QR factorisation.
#pragma once

#include "lattice/columns.hpp"
#include "mimo/batch.hpp"

namespace lg {

// Sets `model` to [B t_first ... t_last-1] for items that share a channel, in level numbers.
// With a positive `ridge`, a row sqrt(ridge) (x_i - half) is appended for each coordinate.
// There are always at least as many rows as coordinates.
inline void load_model(const Batch& batch, Index first, Index last, double ridge, Columns& model) {
    const Index n = batch.size();
    const Index rows = 2 * batch.receive;
    model.reset(ridge > 0 ? rows + n : std::max(rows, n), n + last - first);
    batch.with_data([&](auto channel, auto received) {
        const auto* h = channel(first);
        const double gain = batch.gain[batch.channel_of(first)];
        for (Index j = 0; j < batch.transmit; ++j) {
            double* column = model[batch.real_symbols ? j : 2 * j];
            for (Index i = 0; i < batch.receive; ++i) {
                column[2 * i] = gain * h[2 * (i * batch.transmit + j)];
                column[2 * i + 1] = gain * h[2 * (i * batch.transmit + j) + 1];
            }
            if (batch.real_symbols) continue;
            double* turned = model[2 * j + 1];
            for (Index i = 0; i < rows; i += 2) {
                turned[i] = -column[i + 1];
                turned[i + 1] = column[i];
            }
        }
        for (Index j = 0; j < n; ++j) {
            if (ridge > 0) model[j][rows + j] = std::sqrt(ridge);
            subtract_multiple(model[n], -batch.half(), model[j], model.rows());
        }
        for (Index item = last - 1; item >= first; --item) {
            double* target = model[n + item - first];
            if (item != first) std::copy_n(model[n], model.rows(), target);
            const auto* y = received(item);
            const double scale = batch.received_gain(item);
            for (Index i = 0; i < rows; ++i) target[i] += scale * y[i];
        }
    });
}

// The end of the run of items from `first` that can share one factorisation.
inline Index shared_until(const Batch& batch, Index first, bool same_noise) {
    const Index end = std::min(batch.count, (batch.channel_of(first) + 1) * batch.sharing);
    Index last = first + 1;
    while (last < end && (!same_noise || batch.noise[last] == batch.noise[first])) ++last;
    return last;
}

}  // namespace lg
