#include "sampling/partition.hpp"

#include "support/checkpoint.hpp"

namespace lg {
namespace {

// Children are left out where their bound is below exp(-kCut) = 2^-92 of the known mass. They fall
// off faster than geometrically, so a split loses at most 2 (1 + width) <= 2^9 times that, and
// there are fewer than 2^23 splits.
constexpr double kCut = 64;
constexpr double kWidest = 255;

}  // namespace

Partition::Partition(const Klein& klein, Span<const double> centre, double log_known,
                     bool punctured)
    : klein_(klein), log_open_{0}, log_cut_(log_known - kCut - 1e-12 * std::abs(log_known)) {
    const Index n = klein.size();
    for (Index i = 0; i < n; ++i) {
        centres_.push_back(centre[i] / klein.diagonal(i));
        log_open_.push_back(log_open_.back() + klein.log_peak(i, centres_[i]));
    }
    nodes_.push_back({0, 0, -1, static_cast<std::int32_t>(n)});
    if (punctured) {
        split(0, true);
    } else {
        heap_.emplace_back(log_open_[n], 0);
    }
    tabulate();
}

void Partition::split(std::int32_t index, bool zero_path) {
    const Node node = nodes_[index];
    const std::int32_t i = node.open - 1;
    double centre = centres_[i];
    for (const Node* above = &node; above->parent >= 0; above = &nodes_[above->parent]) {
        centre -= klein_.mu(i)[above->open] * above->value;
    }
    const double width = klein_.width(i);
    const double reach =
        width * std::sqrt(2 * std::max(node.log_weight + log_open_[i] - log_cut_, 0.0)) + 1e-9;
    std::int32_t zero = -1;
    const auto highest = static_cast<Index>(std::floor(centre + reach));
    for (auto x = static_cast<Index>(std::ceil(centre - reach)); x <= highest; ++x) {
        const auto value = static_cast<double>(x);
        const double log_weight =
            node.log_weight - (value - centre) * (value - centre) / (2 * width * width);
        const auto child = static_cast<std::int32_t>(nodes_.size());
        nodes_.push_back({log_weight, value, index, i});
        if (zero_path && x == 0) {
            zero = child;
        } else if (i == 0) {
            points_.emplace_back(log_weight, child);
        } else {
            heap_.emplace_back(log_weight + log_open_[i], child);
            std::ranges::push_heap(heap_);
        }
    }
    if (zero >= 0 && i > 0) split(zero, true);
}

bool Partition::grow(Index nodes) {
    Pacer pacer;
    // Each split counts, so that the work is bounded even where few children are kept.
    for (Index splits = 0; !heap_.empty() && std::max(std::ssize(nodes_), splits) < nodes;
         ++splits) {
        const std::int32_t heaviest = heap_.front().second;
        crowded_ = klein_.width(nodes_[heaviest].open - 1) > kWidest;
        if (crowded_) break;
        std::ranges::pop_heap(heap_);
        heap_.pop_back();
        split(heaviest, false);
        pacer.spend(500);
    }
    tabulate();
    return !heap_.empty() && !crowded_;
}

void Partition::tabulate() {
    double top = -kInfinity<double>;
    for (const auto* cells : {&heap_, &points_}) {
        for (const Cell& cell : *cells) top = std::max(top, cell.first);
    }
    cumulative_.clear();
    double total = 0;
    double listed = 0;
    for (const Cell& cell : heap_) cumulative_.push_back(total += std::exp(cell.first - top));
    for (const Cell& cell : points_) {
        const double weight = std::exp(cell.first - top);
        listed += weight;
        cumulative_.push_back(total += weight);
    }
    log_bound_ = top + std::log(total);
    log_listed_ = top + std::log(listed);
    // guide_[k] is a cell at or before the one for any uniform from k / size on.
    guide_.resize(cumulative_.size());
    std::int32_t cell = 0;
    for (Index k = 0; k < std::ssize(guide_); ++k) {
        const double start =
            total * (static_cast<double>(k) - 0.5) / static_cast<double>(guide_.size());
        while (cumulative_[cell] <= start) ++cell;
        guide_[k] = cell;
    }
}

Index Partition::pick(double uniform, Doubles* z, Index lane) const {
    Index cell = guide_[static_cast<Index>(uniform * static_cast<double>(guide_.size()))];
    while (cumulative_[cell] <= uniform * cumulative_.back()) ++cell;
    const Cell& chosen = cell < std::ssize(heap_) ? heap_[cell] : points_[cell - heap_.size()];
    for (const Node* node = &nodes_[chosen.second]; node->parent >= 0;
         node = &nodes_[node->parent]) {
        z[node->open][lane] = node->value;
    }
    return nodes_[chosen.second].open;
}

}  // namespace lg
