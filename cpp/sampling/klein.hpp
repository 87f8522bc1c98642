// Klein's sampler, one draw in each lane.
//
// Coordinate i is drawn around its centre c_i, which depends on the coordinates above it. The
// target law is Klein's times prod_i rho_i(Z - c_i), up to a constant. Each factor is largest at
// c_i = 0, so a draw's weight prod_i rho_i(Z - c_i) / rho_i(Z) is at most 1, and accepting it with
// that probability makes it exact. A factor that cannot vary is left out of the weight.
#pragma once

#include "lattice/columns.hpp"
#include "sampling/integer_gaussian.hpp"

namespace lg {

class Klein {
  public:
    // `r` is triangular in its first n columns.
    Klein(const Columns& r, Index n, double sigma);

    [[nodiscard]] Index size() const { return n_; }
    [[nodiscard]] double diagonal(Index i) const { return diagonal_[i]; }
    [[nodiscard]] double width(Index i) const { return width_[i]; }
    // c_i is the target over diagonal(i), less the sum over j > i of mu(i)[j] z_j.
    [[nodiscard]] const double* mu(Index i) const { return &mu_[i * n_]; }

    // The log of the most that coordinate i can add to the mass, if its centre starts at `centre`.
    [[nodiscard]] double log_peak(Index i, double centre) const;

    // A lower bound on the log weight of any draw around any centre.
    [[nodiscard]] double least_log_weight() const;

    enum class Fixed : std::uint8_t {
        kNone,
        kSome,  // each lane keeps its z from coordinate `open` up, and weighs only the rest
        kAll,   // z is only weighed
    };

    // Draws z around `centres` and returns the log weights. It may stop early, with -infinity, once
    // no lane can reach a weight of `needed` times exp(`reference`).
    template <Fixed Kept = Fixed::kNone>
    Doubles pass(const Doubles* centres, Streams& streams, Doubles* z, Doubles needed,
                 Doubles reference = Doubles{}, Doubles open = Doubles{}) const {
        Doubles exponent{};
        auto product = splat<Doubles>(1);
        for (Index i = Kept == Fixed::kSome ? static_cast<Index>(max_of(open)) - 1 : n_ - 1; i >= 0;
             --i) {
            const Doubles centre = centre_of(i, centres[i], z);
            const auto draw = laws_[i].draw(centre, streams);
            const auto free = Kept == Fixed::kSome ? open > static_cast<double>(i) : Doubles{} == 0;
            if constexpr (Kept != Fixed::kAll) z[i] = free ? draw.value : z[i];
            if (inverse_peak_[i] > 0) {
                const Doubles offset = centre - draw.nearest;
                exponent -= free ? laws_[i].sharpness() * offset * offset : Doubles{};
                product *= free ? draw.mass * inverse_peak_[i] : splat<Doubles>(1);
                if (i % 4 == 0 && !any_less(needed, product * exp(exponent - reference)))
                    return splat<Doubles>(-kInfinity<double>);
            }
            // A factor is at most 2, so the product cannot overflow in between.
            if (i % 512 == 0 && weighted_) {
                for (Index lane = 0; lane < kStep; ++lane)
                    exponent[lane] += std::log(product[lane]);
                product = splat<Doubles>(1);
            }
        }
        return exponent;
    }

  private:
    // The newest coordinate comes last, so that the rest of the sum need not wait for its draw.
    [[nodiscard]] LG_INLINE Doubles centre_of(Index i, Doubles start, const Doubles* z) const {
        const double* row = mu(i);
        std::array<Doubles, 4> sum{start};
        Index j = n_ - 1;
        for (; j - 4 > i; j -= 4) {
            LG_UNROLL
            for (Index s = 0; s < 4; ++s) sum[s] -= row[j - s] * z[j - s];
        }
        Doubles total = (sum[0] + sum[1]) + (sum[2] + sum[3]);
        for (; j > i; --j) total -= row[j] * z[j];
        return total;
    }

    [[nodiscard]] double log_mass(Index i, double centre) const;

    Index n_;
    std::vector<double> diagonal_;
    std::vector<double> width_;
    std::vector<double> mu_;
    std::vector<IntegerGaussian> laws_;
    std::vector<double> inverse_peak_;  // 1 / rho_i(Z), or 0 where the factor cannot vary
    bool weighted_ = false;
};

}  // namespace lg
