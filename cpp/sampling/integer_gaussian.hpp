// The discrete Gaussian on the integers, one draw in each lane.
//
// A narrow law is drawn by inversion over a window around the nearest allowed integer. A law of
// width s >= 2.9 is split as x = stride * j + u, with a power of two that leaves j a width from
// 1.45 to 2.9. Poisson summation shows that u is then uniform to within 2^-58, and given u, j is
// a narrow discrete Gaussian. The window leaves out less than 2^-60 of the mass.
#pragma once

#include <algorithm>

#include "support/exp.hpp"
#include "support/random.hpp"

namespace lg {

inline constexpr double kSmoothWidth = 1.45;

// Weights are kept down to exp(-kReach^2 / 2) of the largest: 2^-61 (2^-24 for floats).
template <class T>
inline constexpr T kReach = sizeof(T) == 4 ? 5.8 : 9.2;

// Enough steps for the slowest decay that any caller passes to draw_near.
inline constexpr Index kMostSteps = 96;

// The weights exp(-sharpness (x - centre)^2), used up to `steps` from the nearest integer.
template <Vector V>
struct Bell {
    V sharpness{};
    V decay{};  // exp(-2 sharpness): the ratio of successive weight ratios
    Index steps = 0;

    Bell() = default;
    Bell(V width, Index most_steps) {
        using T = Scalar<V>;
        // Below this width only the nearest integer, or an exact tie, has any weight.
        constexpr T narrowest = sizeof(T) == 4 ? 1e-9 : 1e-100;
        width = max(width, splat<V>(narrowest));
        sharpness = T{0.5} / (width * width);
        decay = exp(-2 * sharpness);
        // k steps out, the weight is at most exp(-sharpness k (k - 1)).
        const T needed = std::min(kReach<T> * max_of(width) + 1, static_cast<T>(most_steps));
        steps = static_cast<Index>(needed);
    }
};

template <Vector V>
struct Draw {
    V value;
    V nearest;  // the allowed integer nearest to the centre
    V mass;     // the sum of all weights, over the weight of `nearest`
};

// Weights are relative to the nearest allowed integer, so that one is always 1 and none overflows.
// With Bounded, only low <= x <= high is allowed.
template <bool Bounded, Vector V>
LG_INLINE Draw<V> draw_near(V centre, const Bell<V>& bell, V uniform, V low = V{}, V high = V{}) {
    using T = Scalar<V>;
    const V nearest = round(Bounded ? clamp(centre, low, high) : centre);
    const V twice_offset = 2 * (centre - nearest);
    const V one = splat<V>(1);
    V up_ratio = exp(min((twice_offset - 1) * bell.sharpness, V{}));
    V down_ratio = exp(min((-1 - twice_offset) * bell.sharpness, V{}));
    V up = one;
    V down = one;
    V mass = one;
    // Running sums in the order 0, +1, -1, +2, -2, ...
    std::array<V, 2 * kMostSteps> before;
    for (Index k = 0; k < bell.steps; ++k) {
        up *= up_ratio;
        down *= down_ratio;
        up_ratio *= bell.decay;
        down_ratio *= bell.decay;
        if constexpr (Bounded) {
            up = high - nearest > static_cast<T>(k) ? up : V{};
            down = nearest - low > static_cast<T>(k) ? down : V{};
        }
        before[2 * k] = mass;
        mass += up;
        before[2 * k + 1] = mass;
        mass += down;
    }
    const V point = uniform * mass;
    V ups{};
    V downs{};
    for (Index k = 0; k < bell.steps; ++k) {
        ups = before[2 * k] <= point ? ups + 1 : ups;
        downs = before[2 * k + 1] <= point ? downs + 1 : downs;
    }
    return {nearest + (ups > downs ? ups : -downs), nearest, mass};
}

// The largest power of two that is at most max(value, 1).
LG_INLINE Doubles power_of_two_below(Doubles value) {
    const auto exponent = std::bit_cast<Vec<Key>>(splat<Doubles>(kInfinity<double>));
    return std::bit_cast<Doubles>(std::bit_cast<Vec<Key>>(max(value, splat<Doubles>(1))) &
                                  exponent);
}

// The law on all of Z with weights exp(-(x - centre)^2 / (2 width^2)). Needs |x| < 2^51.
class IntegerGaussian {
  public:
    explicit IntegerGaussian(Doubles width)
        : stride_(power_of_two_below(width / kSmoothWidth)),
          inverse_stride_(1 / stride_),
          bell_(width * inverse_stride_, kMostSteps),
          wide_(max_of(stride_) > 1) {}

    [[nodiscard]] Doubles sharpness() const { return bell_.sharpness; }

    // `nearest`, `mass` and sharpness() describe the narrow law that the draw came from.
    LG_INLINE Draw<Doubles> draw(Doubles centre, Streams& streams) const {
        if (!wide_) return draw_near<false>(centre, bell_, streams.uniform());
        const Doubles residue = floor(streams.uniform() * stride_);
        auto draw =
            draw_near<false>((centre - residue) * inverse_stride_, bell_, streams.uniform());
        draw.value = draw.value * stride_ + residue;
        return draw;
    }

  private:
    Doubles stride_;
    Doubles inverse_stride_;
    Bell<Doubles> bell_;
    bool wide_;
};

// One draw for each entry, from low[i] <= x <= high[i]; the bounds may be infinite.
// Entry i uses the stream of item first + i.
void draw_integers(Span<const double> centre, Span<const double> width, Span<const double> low,
                   Span<const double> high, Key key, Index first, Span<double> out);

}  // namespace lg
