#include "network/equations/matrix.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <algorithm>

namespace epitie {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// Eigen stores by column, so this is the transpose.
Eigen::Map<const MatrixXd> transposed(const Matrix& matrix) {
  return {matrix.data(), static_cast<Index>(matrix.columns()), static_cast<Index>(matrix.rows())};
}

}  // namespace

Matrix Matrix::among(std::span<const std::size_t> places) const {
  Matrix part(places.size(), places.size());
  for (std::size_t row = 0; row < places.size(); ++row) {
    for (std::size_t column = 0; column < places.size(); ++column) {
      part[row][column] = (*this)[places[row]][places[column]];
    }
  }
  return part;
}

Matrix solve_each(const Matrix& square, const Matrix& sides) {
  Matrix solutions(sides.rows(), sides.columns());
  if (square.rows() == 0) return solutions;
  const Eigen::PartialPivLU<MatrixXd> factors(MatrixXd(transposed(square).transpose()));
  for (std::size_t row = 0; row < sides.rows(); ++row) {
    const Eigen::VectorXd side = transposed(sides).col(static_cast<Index>(row));
    const Eigen::VectorXd solution = factors.solve(side);
    std::copy(solution.begin(), solution.end(), solutions[row].begin());
  }
  return solutions;
}

Matrix inverse_of(const Matrix& square) {
  Matrix identity(square.rows(), square.rows());
  Matrix turned = identity;
  for (std::size_t i = 0; i < square.rows(); ++i) {
    identity[i][i] = 1;
    for (std::size_t j = 0; j < square.rows(); ++j) turned[i][j] = square[j][i];
  }
  return solve_each(turned, identity);
}

bool is_positive_definite(const Matrix& symmetric) {
  return Eigen::LLT<MatrixXd>(MatrixXd(transposed(symmetric))).info() == Eigen::Success;
}

Matrix dependences(const Matrix& products) {
  if (products.rows() == 0) return {};
  const MatrixXd raw = transposed(products);
  const Eigen::VectorXd scale = (raw.diagonal().array() + 1e-300).sqrt().inverse();
  Eigen::FullPivLU<MatrixXd> factors(MatrixXd(scale.asDiagonal() * raw * scale.asDiagonal()));
  factors.setThreshold(1e-11);
  if (factors.dimensionOfKernel() == 0) return {};
  MatrixXd kernel = scale.asDiagonal() * MatrixXd(factors.kernel());
  Matrix rows(kernel.cols(), kernel.rows());
  for (Index column = 0; column < kernel.cols(); ++column) {
    for (Index earlier = 0; earlier < column; ++earlier) {
      kernel.col(column) -= kernel.col(earlier).dot(kernel.col(column)) * kernel.col(earlier);
    }
    kernel.col(column).normalize();
    std::copy(kernel.col(column).begin(), kernel.col(column).end(), rows[column].begin());
  }
  return rows;
}

}  // namespace epitie
