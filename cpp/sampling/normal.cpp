#include "sampling/normal.hpp"

#include "support/exp.hpp"
#include "support/transpose.hpp"

namespace lg {

void complex_normals(Key key, Span<float> out) {
    using V = Vec<float>;
    // The same 16 streams for every vector width, so that all CPUs draw the same channels.
    constexpr Index streams_in_all = 16;
    constexpr Index width = kWidth<V>;
    for (Index first = 0; first < streams_in_all; first += width) {
        LaneStreams<V> streams(key, [&](Index lane) { return first + lane; });
        for (Index at = 2 * first; at < std::ssize(out); at += 2 * streams_in_all) {
            // A second uniform resolves the smallest values, which make the tail.
            const V coarse = streams.threshold();
            const V fine = streams.threshold() * 0x1p-14F;
            const V radius = sqrt(-rough_log(coarse < 0x1p-14F ? fine : coarse));
            // Taylor series for half the angle, which is within pi / 2.
            const V half = (streams.threshold() - 0.5F) * std::numbers::pi_v<float>;
            const V square = half * half;
            V sine = splat<V>(1);
            V cosine = sine;
            LG_UNROLL
            for (int k = 12; k > 0; k -= 2) {
                sine = 1 - sine * square * (1.0F / static_cast<float>(k * (k + 1)));
                cosine = 1 - cosine * square * (1.0F / static_cast<float>(k * (k - 1)));
            }
            sine *= half;
            const V real = radius * (cosine * cosine - sine * sine);
            const V imaginary = radius * 2 * sine * cosine;
            const std::array pairs{interleave<0>(real, imaginary),
                                   interleave<width / 2>(real, imaginary)};
            if (at + 2 * width <= std::ssize(out)) {
                std::memcpy(&out[at], pairs.data(), sizeof pairs);
            } else {
                std::memcpy(&out[at], pairs.data(), (out.size() - at) * sizeof(float));
            }
        }
    }
}

}  // namespace lg
