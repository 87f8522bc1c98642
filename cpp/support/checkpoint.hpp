// How a long loop lets its host interrupt it.
#pragma once

#include <chrono>
#include <limits>

#include "support/arrays.hpp"

namespace lg {

// Throws if the host wants the running kernel to stop. The bindings define it.
void checkpoint();

// From a rough count of operations, calls checkpoint() and reads the clock every so often.
class Pacer {
  public:
    Pacer() = default;
    // `seconds` may be infinite.
    explicit Pacer(double seconds) : deadline_(now() + seconds), expired_(seconds <= 0) {}

    void spend(Index operations) {
        spent_ += operations;
        if (spent_ > kInterval) {
            spent_ = 0;
            checkpoint();
            expired_ = now() >= deadline_;
        }
    }

    [[nodiscard]] bool expired() const { return expired_; }

  private:
    static double now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    static constexpr Index kInterval = Index{1} << 19;
    Index spent_ = 0;
    double deadline_ = std::numeric_limits<double>::infinity();
    bool expired_ = false;
};

}  // namespace lg
