// Schnorr-Euchner enumeration: every integer x with |R x - t|^2 below a radius that may shrink.
//
// The tree is walked depth first, but a block of nodes at a time, so that children are tested in
// vector lanes and few branches depend on the data.
#pragma once

#include <functional>

#include "lattice/columns.hpp"
#include "lattice/heuristic.hpp"
#include "support/buffer.hpp"
#include "support/checkpoint.hpp"

namespace lg {

struct Scope {
    // Empty, or for each coordinate the share of the squared radius that may be used up to it.
    Span<const double> pruning;
    // For t = 0: skips the origin, and one of each pair x, -x.
    bool symmetric = false;
    // Keeps one of `parts` disjoint shares of the subtrees below coordinate `split`.
    Index split = 0;
    Index parts = 1;
    Index part = 0;
    Index most_nodes = std::numeric_limits<Index>::max();
    // Unless empty, x_i runs over 0 .. cols - 1 and adds penalties[i][x_i] >= 0 to the cost.
    Rows<const double> penalties;
};

// Pruning in proportion to the depth, raised by a share `headroom` of the squared radius.
std::vector<double> linear_pruning(Index n, double headroom);

class Enumerator {
  public:
    // Gets a point and its cost, and returns the squared radius to go on with.
    using Visitor = std::function<double(const double* x, double cost)>;

    explicit Enumerator(Index most_size);

    // The lattice becomes rows and columns begin .. end - 1 of a triangular factor.
    void set_lattice(const Columns& r, Index begin, Index end);

    // Returns whether the search ended by itself, and not for want of nodes or time.
    bool run(const double* target, double squared_radius, const Scope& scope, Pacer& pacer,
             const Visitor& visit);

    [[nodiscard]] double expected_reach() const { return lg::expected_reach(diagonal_); }

    // What the last run left of its scope's most_nodes.
    [[nodiscard]] Index nodes_left() const { return scope_.most_nodes; }

  private:
    static constexpr Index kLargestBlock = 64;
    static constexpr Index kRoom = kLargestBlock + 2 * kStep;

    // Nodes that have decided the same coordinates. The arrays have a vector's room for padding.
    struct Block {
        Index count;
        Doubles* rows;  // for each node, the centres of the coordinates after the next two
        alignas(kVectorBytes) std::array<double, kRoom + kStep> cost, value;
        // Of the coordinate to be decided, and of the one after it.
        alignas(kVectorBytes) std::array<double, kRoom + kStep> centre, next_centre;
        std::array<std::int32_t, kRoom + kStep> parent;
    };

    // The block that gathers the children of block i. Those of block 0 are whole points.
    Block& children_of(Index i) { return blocks_[i > 0 ? i - 1 : n_]; }
    void search(Index i);
    template <bool Boxed, bool Symmetric>
    void descend(Index i);
    void flush(Index i, Index count);
    void visit_points(Index count);
    Index keep_owned(Index i, Index count);
    template <Index Vectors = 1>
    void move_centres(Index i);
    void trace(Index i, Index parent, double value);
    [[nodiscard]] bool owns(Index i) const;
    [[nodiscard]] double bound(Index i) const {
        const double whole = radius_ - unavoidable_[i];
        return scope_.pruning.empty() ? whole : std::min(whole, radius_ * scope_.pruning[i]);
    }

    Index block_size_;
    Index n_ = 0;
    Columns mu_;
    std::vector<double> diagonal_;
    // A coordinate that no other moves has a least cost, known in advance. Taking that off the
    // bounds above it keeps ties from multiplying in a lattice with orthogonal directions.
    std::vector<double> largest_mu_;
    std::vector<double> unavoidable_;
    std::vector<double> x_;
    Buffer<Block> blocks_;  // the nodes of block i decide coordinate i next
    Buffer<Doubles> rows_;
    Scope scope_;
    double radius_ = 0;
    bool stopped_ = false;
    Pacer* pacer_ = nullptr;
    const Visitor* visit_ = nullptr;
};

}  // namespace lg
