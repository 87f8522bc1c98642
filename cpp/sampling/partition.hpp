// A partition of the lattice into cells, each fixing some top coordinates, with a bound on the
// mass of each.
//
// Choosing a cell in proportion to its bound, finishing it with Klein's sampler and accepting by
// the weight is exact. One cell gives plain rejection. Splitting the heaviest cell again and again
// tightens the bounds, and ends in an enumeration that rejects nothing.
#pragma once

#include "sampling/klein.hpp"

namespace lg {

class Partition {
  public:
    // `log_known` is the log of a lower bound on the whole mass, such as one point's weight. The
    // cells leave out less than 2^-60 of that. With `punctured` they leave out the origin too.
    Partition(const Klein& klein, Span<const double> centre, double log_known, bool punctured);

    // Splits cells until there have been `nodes` in all. Returns false if no more can help.
    bool grow(Index nodes);

    [[nodiscard]] const Klein& klein() const { return klein_; }
    [[nodiscard]] Span<const double> centres() const { return centres_; }
    [[nodiscard]] bool is_whole() const { return nodes_.size() == 1; }
    // Logs of the sum of all bounds, and of the mass of the cells that are single points.
    [[nodiscard]] double log_bound() const { return log_bound_; }
    [[nodiscard]] double log_listed() const { return log_listed_; }

    // Picks a cell. Sets its coordinates in one lane of z, and returns how many it leaves open.
    Index pick(double uniform, Doubles* z, Index lane) const;

  private:
    struct Node {
        double log_weight;  // of the fixed coordinates alone
        double value;       // of coordinate `open`
        std::int32_t parent;
        std::int32_t open;
    };
    using Cell = std::pair<double, std::int32_t>;  // log bound and node

    void split(std::int32_t index, bool zero_path);
    void tabulate();

    Klein klein_;
    std::vector<double> centres_;
    std::vector<double> log_open_;  // the bound on what the lowest k coordinates add
    double log_cut_;
    std::vector<Node> nodes_;
    std::vector<Cell> heap_;
    std::vector<Cell> points_;
    bool crowded_ = false;  // the heaviest cell has too many children to split
    double log_bound_ = 0;
    double log_listed_ = 0;
    std::vector<double> cumulative_;  // over heap_, then points_
    std::vector<std::int32_t> guide_;
};

}  // namespace lg
