#include "sampling/integer_gaussian.hpp"

#include "support/transpose.hpp"

namespace lg {
namespace {

// On a range the residue u of x = stride * j + u is not uniform. So propose it uniformly and accept
// it in proportion to the mass of its class. The weights rise and then fall, so two classes differ
// by at most the largest weight, which gives the bound. At least a quarter of proposals pass.
Doubles draw_between(Doubles centre, Doubles width, Doubles low, Doubles high, Streams& streams) {
    const Doubles mode = round(clamp(centre, low, high));
    centre -= mode;
    low -= mode;
    high -= mode;
    // The distance over which the weights fall by about e, in the middle or far down a tail.
    const Doubles scale = min(width / kSmoothWidth, width * width / abs(centre));
    const Doubles stride = power_of_two_below(min(scale, high - low + 1));
    const Bell<Doubles> bell(width / stride, kMostSteps);

    const auto draw_class = [&](Doubles residue) {
        auto draw =
            draw_near<true>((centre - residue) / stride, bell, streams.uniform(),
                            -floor((residue - low) / stride), floor((high - residue) / stride));
        const Doubles peak = draw.nearest * stride + residue;
        draw.mass *= exp(-bell.sharpness * (peak / stride) * ((peak - 2 * centre) / stride));
        draw.value = draw.value * stride + residue;
        return draw;
    };

    const auto first = draw_class(Doubles{});
    Doubles value = first.value;
    Doubles pending = stride - 1;
    while (any_less(Doubles{}, pending)) {
        const auto draw = draw_class(floor(streams.uniform() * stride));
        const auto accepted = (pending > 0) & (streams.uniform() * (first.mass + 1) < draw.mass);
        value = accepted ? draw.value : value;
        pending = accepted ? Doubles{} : pending;
    }
    return mode + value;
}

}  // namespace

void draw_integers(Span<const double> centre, Span<const double> width, Span<const double> low,
                   Span<const double> high, Key key, Index first, Span<double> out) {
    const Index count = std::ssize(out);
    for (Index begin = 0; begin < count; begin += kLanes<double>) {
        const auto item = [&](Index lane) { return std::min(begin + lane, count - 1); };
        const auto lanes = [&](Span<const double> values) {
            return gather<Doubles>([&](Index lane) { return values[item(lane)]; });
        };
        Streams streams(key, [&](Index lane) { return first + item(lane); });
        const Doubles lowest = lanes(low);
        const Doubles highest = lanes(high);
        const bool bounded =
            max_of(lowest) > -kInfinity<double> || min_of(highest) < kInfinity<double>;
        constexpr double far = 0x1p50;
        const Doubles value =
            bounded ? draw_between(lanes(centre), lanes(width), clamp(lowest, -far, far),
                                   clamp(highest, -far, far), streams)
                    : IntegerGaussian(lanes(width)).draw(lanes(centre), streams).value;
        for (Index lane = 0; lane < kLanes<double>; ++lane) out[item(lane)] = value[lane];
    }
}

}  // namespace lg
