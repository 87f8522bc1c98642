// A matrix of aligned, zero-padded columns that can be exchanged for free.
#pragma once

#include <algorithm>
#include <vector>

#include "support/simd.hpp"

namespace lg {

// Columns are walked a vector at a time.
inline constexpr Index kStep = kLanes<double>;

class Columns {
  public:
    Columns() = default;
    Columns(Index rows, Index count) { reset(rows, count); }
    explicit Columns(Rows<const double> vectors) : Columns(vectors.cols, vectors.rows) {
        for (Index j = 0; j < count(); ++j) std::copy_n(vectors[j], rows_, column_[j]);
    }
    Columns(const Columns& other) { *this = other; }
    Columns& operator=(const Columns& other) {
        if (this == &other) return *this;
        reset(other.rows(), other.count());
        for (Index j = 0; j < count(); ++j) std::copy_n(other[j], rows_, column_[j]);
        return *this;
    }
    Columns(Columns&&) = default;
    Columns& operator=(Columns&&) = default;
    ~Columns() = default;

    // All zero, in the memory already held where that is enough.
    void reset(Index rows, Index count) {
        rows_ = rows;
        // An odd stride spreads a row over the sets of the cache.
        const Index stride = ceil_div(rows, kStep) | 1;
        storage_.assign(stride * count, Doubles{});
        column_.resize(count);
        for (Index j = 0; j < count; ++j)
            column_[j] = reinterpret_cast<double*>(&storage_[j * stride]);
    }

    void set_identity(Index size) {
        reset(size, size);
        for (Index j = 0; j < size; ++j) column_[j][j] = 1;
    }

    // Column j becomes the unit vector order[j].
    void set_permutation(Span<const Index> order) {
        reset(std::ssize(order), std::ssize(order));
        for (Index j = 0; j < count(); ++j) column_[j][order[j]] = 1;
    }

    // Column j becomes row j of `vectors`, for as many rows and columns as that has.
    void copy_to(Rows<double> vectors) const {
        for (Index j = 0; j < vectors.rows; ++j) std::copy_n(column_[j], vectors.cols, vectors[j]);
    }

    [[nodiscard]] Index rows() const { return rows_; }
    [[nodiscard]] Index count() const { return std::ssize(column_); }
    double* operator[](Index j) { return column_[j]; }
    const double* operator[](Index j) const { return column_[j]; }
    void exchange(Index i, Index j) { std::swap(column_[i], column_[j]); }

  private:
    Index rows_ = 0;
    std::vector<Doubles> storage_;
    std::vector<double*> column_;
};

// These run over whole vectors, so both columns need their padding.
LG_INLINE double dot(const double* a, const double* b, Index length) {
    Doubles sum{};
    for (Index i = 0; i < length; i += kStep) sum += load(a + i) * load(b + i);
    return sum_of(sum);
}

LG_INLINE void subtract_multiple(double* from, double factor, const double* column, Index length) {
    for (Index i = 0; i < length; i += kStep) {
        store(from + i, load(from + i) - factor * load(column + i));
    }
}

}  // namespace lg
