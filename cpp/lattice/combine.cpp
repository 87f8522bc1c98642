#include "lattice/combine.hpp"

#include "support/checkpoint.hpp"

namespace lg {
namespace {

constexpr Index kBlockRows = 4;
constexpr Index kBlockVectors = kRegisters / 8;

// Rows `first` onwards (the last repeated to fill the block), Count vectors from entry `begin`.
template <Index Count, class Out>
LG_INLINE void combine_block(Rows<const double> coefficients, const Columns& vectors,
                             const Columns& offsets, Index first, Index begin, Rows<Out> out) {
    std::array<Index, kBlockRows> row;
    std::array<std::array<Doubles, Count>, kBlockRows> sum;
    LG_UNROLL
    for (Index r = 0; r < kBlockRows; ++r) {
        row[r] = std::min(first + r, out.rows - 1);
        const double* offset = offsets[offsets.count() == 1 ? 0 : row[r]];
        LG_UNROLL
        for (Index c = 0; c < Count; ++c) sum[r][c] = load(offset + begin + c * kStep);
    }
    for (Index j = 0; j < coefficients.cols; ++j) {
        const double* vector = vectors[j] + begin;
        LG_UNROLL
        for (Index r = 0; r < kBlockRows; ++r) {
            const double factor = coefficients[row[r]][j];
            LG_UNROLL
            for (Index c = 0; c < Count; ++c) sum[r][c] += factor * load(vector + c * kStep);
        }
    }
    LG_UNROLL
    for (Index r = 0; r < kBlockRows; ++r) {
        LG_UNROLL
        for (Index c = 0; c < Count; ++c) {
            const auto value = __builtin_convertvector(sum[r][c], Vec<Out>);
            const Index at = begin + c * kStep;
            if (at + kStep <= out.cols) {
                store(out[row[r]] + at, value);
            } else {
                for (Index i = at; i < out.cols; ++i) out[row[r]][i] = value[i - at];
            }
        }
    }
}

}  // namespace

template <class Out>
void combine(Rows<const double> coefficients, Rows<const double> vectors,
             Rows<const double> offsets, Rows<Out> out) {
    const Columns padded(vectors);
    const Columns start(offsets);
    const Index width = round_up(out.cols, kStep);
    // A band of rows and a panel of vectors stay in the cache together.
    constexpr Index band = 64;
    Pacer pacer;
    for (Index top = 0; top < out.rows; top += band) {
        const Index bottom = std::min(top + band, out.rows);
        Index begin = 0;
        for (; begin + kBlockVectors * kStep <= width; begin += kBlockVectors * kStep) {
            for (Index first = top; first < bottom; first += kBlockRows) {
                combine_block<kBlockVectors>(coefficients, padded, start, first, begin, out);
            }
        }
        for (; begin < width; begin += kStep) {
            for (Index first = top; first < bottom; first += kBlockRows) {
                combine_block<1>(coefficients, padded, start, first, begin, out);
            }
        }
        pacer.spend(band * width * coefficients.cols / kStep);
    }
}

template void combine(Rows<const double>, Rows<const double>, Rows<const double>, Rows<double>);
template void combine(Rows<const double>, Rows<const double>, Rows<const double>,
                      Rows<std::int64_t>);

}  // namespace lg
