// LLL reduction (Algorithm 1) on a triangular factor.
#pragma once

#include "lattice/columns.hpp"

namespace lg {

// Slack for rounding, so that a tie is not undone and redone for ever.
inline constexpr double kSlack = 1e-9;

// What to reduce with, for the result to pass a test at `delta`.
inline double with_slack(double delta) { return std::min(delta + kSlack, (1 + delta) / 2); }

// A triangular factor R and the integer transform U that has been applied to it.
// Columns of R past the n-th ride along with its rotations.
class Reducer {
  public:
    Reducer(Columns& r, Columns& u);

    // Swaps until columns begin..end-1 meet Lovasz's condition. Size reduction is done only where
    // a swap or the precision needs it, which changes no Gram-Schmidt norm and no Babai point.
    void swap_until_reduced(double delta, Index begin, Index end);

    // Makes every |mu| at most 1/2 in the first `end` columns.
    void size_reduce(Index end);

    // Column k -= factor * column j, for j < k. Returns whether some |mu| has grown large.
    bool subtract(Index k, double factor, Index j);

    // Exchanges columns k - 1 and k, and rotates R back to a triangle.
    void swap(Index k);

    // False once U may have been rounded or the swaps have failed to end. U is then worthless.
    [[nodiscard]] bool sound() const;

  private:
    Columns& r_;
    Columns& u_;
    Index n_;
    std::vector<double> inverse_diagonal_;
    Doubles largest_entry_{};
    bool stuck_ = false;
};

}  // namespace lg
