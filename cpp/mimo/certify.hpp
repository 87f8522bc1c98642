// A proof that a point is the closest, with one problem in each lane. It sharpens the paper's
// start-up test by taking each Gram-Schmidt norm in turn instead of the least.
//
// Moving by an integer vector d changes the energy by d^T G d - 2 d^T g, with g = B^T (t - B u).
// Rounding in G, g and the factorisation is at most slack |d|^2, because |d|_1 <= |d|^2 for
// integers. So with L L^T = G - slack I and L s = g, the change is at least |L^T d - s|^2 - |s|^2.
// If k is the last nonzero coordinate of d, that is at least (L_kk - |s_k|)^2 - sum_{j <= k} s_j^2.
#pragma once

#include "mimo/normal_equations.hpp"

namespace lg {

template <Vector V>
class Certifier {
    using T = Scalar<V>;

  public:
    explicit Certifier(const Batch& batch)
        : batch_(batch), factor_(batch.size()), work_(factor_.padded()) {}

    Mask<V> proves(const NormalEquations<V>& equations, const V* u, V energy) {
        const Index n = batch_.size();
        V trace{};
        V longest{};
        for (Index i = 0; i < n; ++i) {
            trace += equations.gram(i, i);
            longest = max(longest, equations.gram(i, i));
        }
        longest = sqrt(longest);
        const V sizes = sqrt(energy) + longest +
                        static_cast<T>(2 * batch_.half()) * sqrt(static_cast<T>(n) * trace);
        const V slack = kEpsilon<T> * static_cast<T>(2 * batch_.receive + n + 4) *
                            (trace + 2 * longest * sizes) +
                        T{1e-20};
        std::fill_n(work_.begin(), n, -slack);
        factor_.factor(equations.gram, work_.data(), slack);

        equations.gradient(u, work_.data());
        auto proven = V{} == V{};
        V used{};
        for (Index k = 0; k < n; ++k) {
            V s = work_[k];
            for (Index j = 0; j < k; ++j) s -= factor_(k, j) * work_[j];
            work_[k] = s *= factor_(k, k);
            used += s * s;
            const V norm = 1 / factor_(k, k);
            const V gap = norm - abs(s);
            // The first test fails where the pivot was raised to the floor.
            proven &= (norm * norm > 2 * slack) & (gap > 0) & (gap * gap > T{1.001} * used);
        }
        return proven;
    }

  private:
    const Batch& batch_;
    Triangle<V> factor_;
    std::vector<V> work_;
};

}  // namespace lg
