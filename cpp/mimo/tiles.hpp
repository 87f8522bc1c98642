// Dense symmetric algebra with one matrix in each lane, in tiles that fit the registers.
#pragma once

#include <vector>

#include "support/simd.hpp"

namespace lg {

// A product of two tiles needs kTile^2 sums and kTile + 1 operands in registers.
inline constexpr Index kTile = kRegisters >= 32 ? 4 : 3;

// The lower triangle of a matrix, padded to whole tiles.
template <Vector V>
class Triangle {
  public:
    using Tile = std::array<std::array<V, kTile>, kTile>;

    // Starts as the identity. The padding stays so under every operation here.
    explicit Triangle(Index size)
        : size_(size), blocks_(ceil_div(size, kTile)), tiles_(blocks_ * (blocks_ + 1) / 2) {
        for (Index i = 0; i < blocks_ * kTile; ++i) (*this)(i, i) = splat<V>(1);
    }

    [[nodiscard]] Index size() const { return size_; }
    [[nodiscard]] Index padded() const { return blocks_ * kTile; }

    // Needs j <= i.
    V& operator()(std::size_t i, std::size_t j) {
        return tile(i / kTile, j / kTile)[i % kTile][j % kTile];
    }
    const V& operator()(std::size_t i, std::size_t j) const {
        return tile(i / kTile, j / kTile)[i % kTile][j % kTile];
    }
    [[nodiscard]] const V& symmetric(Index i, Index j) const {
        return j <= i ? (*this)(i, j) : (*this)(j, i);
    }

    // Becomes the Cholesky factor L of source + diag(shift), with 1 / L_ii on the diagonal.
    // A pivot is raised to `least` where it is smaller. `shift` has padded() entries.
    void factor(const Triangle& source, const V* shift, V least) {
        for (Index i = 0; i < blocks_; ++i) {
            for (Index j = 0; j <= i; ++j) {
                Tile sum;
                each([&](Index a, Index b) { sum[a][b] = source.tile(i, j)[a][b]; });
                for (Index k = 0; k < j; ++k)
                    accumulate<-1, false, true>(sum, tile(i, k), tile(j, k));
                if (j < i) {
                    divide(sum, tile(j, j));
                } else {
                    factor_tile(sum, shift + i * kTile, least);
                }
                each([&](Index a, Index b) { tile(i, j)[a][b] = sum[a][b]; });
            }
        }
    }

    // From the result of factor() to M = L^-1.
    void invert() {
        for (Index i = 0; i < blocks_; ++i) {
            invert_tile(tile(i, i));
            for (Index j = 0; j < i; ++j) {
                Tile sum{};
                for (Index k = j; k < i; ++k)
                    accumulate<-1, false, false>(sum, tile(i, k), tile(k, j));
                const Tile& diagonal = tile(i, i);
                each([&](Index a, Index b) {
                    V entry = diagonal[a][a] * sum[a][b];
                    LG_UNROLL
                    for (Index c = 0; c < a; ++c) entry += diagonal[a][c] * sum[c][b];
                    tile(i, j)[a][b] = entry;
                });
            }
        }
    }

    // For M: calls take(i, j, entry) for the lower triangle of M^T M, the inverse that was wanted.
    template <class Take>
    void square(Take take) const {
        for (Index i = 0; i < blocks_; ++i) {
            for (Index j = 0; j <= i; ++j) {
                Tile sum{};
                for (Index k = i; k < blocks_; ++k)
                    accumulate<1, true, false>(sum, tile(k, i), tile(k, j));
                each([&](Index a, Index b) {
                    if (i * kTile + a < size_ && (j < i || b <= a))
                        take(i * kTile + a, j * kTile + b, sum[a][b]);
                });
            }
        }
    }

    // For M: solution = M^T M right, and diagonal = diag(M^T M). All have padded() entries.
    void solve(const V* right, V* solution, V* diagonal) const {
        std::fill_n(solution, padded(), V{});
        std::fill_n(diagonal, padded(), V{});
        for (Index i = 0; i < blocks_; ++i) {
            std::array<V, kTile> middle{};
            for (Index j = 0; j <= i; ++j) {
                each([&](Index a, Index b) {
                    middle[a] += tile(i, j)[a][b] * right[j * kTile + b];
                });
            }
            for (Index j = 0; j <= i; ++j) {
                LG_UNROLL
                for (Index b = 0; b < kTile; ++b) {
                    V value = solution[j * kTile + b];
                    V square = diagonal[j * kTile + b];
                    LG_UNROLL
                    for (Index a = 0; a < kTile; ++a) {
                        const V entry = tile(i, j)[a][b];
                        value += entry * middle[a];
                        square += entry * entry;
                    }
                    solution[j * kTile + b] = value;
                    diagonal[j * kTile + b] = square;
                }
            }
        }
    }

  private:
    Tile& tile(std::size_t i, std::size_t j) { return tiles_[i * (i + 1) / 2 + j]; }
    [[nodiscard]] const Tile& tile(std::size_t i, std::size_t j) const {
        return tiles_[i * (i + 1) / 2 + j];
    }

    template <class Visit>
    LG_INLINE static void each(Visit visit) {
        [&]<std::size_t... I> [[gnu::always_inline]] (std::index_sequence<I...>) {
            (visit(Index{I / kTile}, Index{I % kTile}), ...);
        }(std::make_index_sequence<kTile * kTile>{});
    }

    // sum += Sign * left * right, each transposed if its flag says so.
    template <int Sign, bool FlipLeft, bool FlipRight>
    LG_INLINE static void accumulate(Tile& sum, const Tile& left, const Tile& right) {
        LG_ROLLED
        for (Index c = 0; c < kTile; ++c) {
            each([&](Index a, Index b) {
                const V product =
                    (FlipLeft ? left[c][a] : left[a][c]) * (FlipRight ? right[b][c] : right[c][b]);
                sum[a][b] = Sign > 0 ? sum[a][b] + product : sum[a][b] - product;
            });
        }
    }

    // sum = sum L^-T for a factored diagonal tile L.
    LG_INLINE static void divide(Tile& sum, const Tile& diagonal) {
        each([&](Index b, Index a) {
            LG_UNROLL
            for (Index c = 0; c < b; ++c) sum[a][b] -= sum[a][c] * diagonal[b][c];
            sum[a][b] *= diagonal[b][b];
        });
    }

    LG_INLINE static void factor_tile(Tile& sum, const V* shift, V least) {
        each([&](Index a, Index b) {
            if (b > a) {
                sum[a][b] = V{};
                return;
            }
            LG_UNROLL
            for (Index c = 0; c < b; ++c) sum[a][b] -= sum[a][c] * sum[b][c];
            sum[a][b] = a == b ? 1 / sqrt(max(sum[a][a] + shift[a], least)) : sum[a][b] * sum[b][b];
        });
    }

    LG_INLINE static void invert_tile(Tile& entries) {
        each([&](Index a, Index b) {
            if (b >= a) return;
            V sum{};
            LG_UNROLL
            for (Index c = b; c < a; ++c) sum -= entries[a][c] * entries[c][b];
            entries[a][b] = sum * entries[a][a];
        });
    }

    Index size_;
    Index blocks_;
    std::vector<Tile> tiles_;
};

}  // namespace lg
