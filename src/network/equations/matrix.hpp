#pragma once

#include <span>
#include <vector>

namespace epitie {

/// Dense, row by row. The algebra is Eigen's, which only matrix.cpp has to compile.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), cells_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::span<double> operator[](std::size_t row) {
    return {cells_.data() + row * columns_, columns_};
  }
  std::span<const double> operator[](std::size_t row) const {
    return {cells_.data() + row * columns_, columns_};
  }
  const double* data() const { return cells_.data(); }
  /// These rows, and the same columns.
  Matrix among(std::span<const std::size_t> places) const;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> cells_;
};

inline void add_scaled(std::span<double> sum, std::span<const double> terms, double factor) {
  for (std::size_t i = 0; i < terms.size(); ++i) sum[i] += factor * terms[i];
}

/// Each row of `sides` is a right-hand side, and the same row of the result its solution. A
/// singular matrix gives numbers that are not finite.
Matrix solve_each(const Matrix& square, const Matrix& sides);
Matrix inverse_of(const Matrix& square);
bool is_positive_definite(const Matrix& symmetric);
/// Orthonormal rows: the combinations of some quantities that always vanish, given the sums of
/// their products.
Matrix dependences(const Matrix& products);

}  // namespace epitie
