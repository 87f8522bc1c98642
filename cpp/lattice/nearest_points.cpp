#include "lattice/nearest_points.hpp"

namespace lg {

std::pair<Index, bool> nearest_points_of(Enumerator& enumerator, const double* centre,
                                         double squared_radius, const Scope& scope, Pacer& pacer,
                                         Rows<double> points, Span<double> costs) {
    const Index n = points.cols;
    std::vector<std::pair<double, Index>> heap;  // costs and places in `kept`, the worst on top
    std::vector<double> kept;
    const bool complete =
        enumerator.run(centre, squared_radius, scope, pacer, [&](const double* x, double cost) {
            if (std::ssize(heap) < points.rows) {
                heap.emplace_back(cost, std::ssize(kept));
                kept.resize(kept.size() + n);
            } else {
                std::ranges::pop_heap(heap);
                heap.back().first = cost;
            }
            std::copy_n(x, n, &kept[heap.back().second]);
            std::ranges::push_heap(heap);
            return std::ssize(heap) < points.rows ? squared_radius
                                                  : heap.front().first * (1 - kTie);
        });
    std::ranges::sort_heap(heap);
    for (Index i = 0; i < std::ssize(heap); ++i) {
        costs[i] = heap[i].first;
        std::copy_n(&kept[heap[i].second], n, points[i]);
    }
    return {std::ssize(heap), complete};
}

std::pair<Index, bool> nearest_points(Rows<const double> factor, Span<const double> centre,
                                      double squared_radius, const Scope& scope, double seconds,
                                      Rows<double> points, Span<double> costs) {
    Enumerator enumerator(factor.rows);
    enumerator.set_lattice(Columns(factor), 0, factor.rows);
    Pacer pacer(seconds);
    return nearest_points_of(enumerator, centre.data(), squared_radius, scope, pacer, points,
                             costs);
}

void improve_points(Rows<const double> factor, Rows<const double> centres,
                    Span<const std::int64_t> chosen, const Scope& scope, double seconds,
                    Rows<double> points, Span<double> costs, Span<bool> complete) {
    Enumerator enumerator(factor.rows);
    enumerator.set_lattice(Columns(factor), 0, factor.rows);
    Pacer pacer(seconds);
    for (Index k = 0; k < std::ssize(chosen) && !pacer.expired(); ++k) {
        const Index i = chosen[k];
        complete[k] = nearest_points_of(enumerator, centres[i], costs[i] * (1 - kTie), scope, pacer,
                                        {points[i], 1, points.cols}, costs.subspan(i, 1))
                          .second;
    }
}

}  // namespace lg
