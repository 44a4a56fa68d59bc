#pragma once

#include <vector>

#include "network/equations/degrees.hpp"
#include "network/equations/pair_sums.hpp"

namespace epitie {

/// The expected network of one block. A sparse network with no terms on triangles is locally a
/// tree, so each person's degrees depend on the others only through one demand for their type in
/// each layer (the cavity, or Bethe, solution). The demands are right when every type's degrees add
/// up to the ends of its ties. The error is of order one over the number of ties.
class Cavity {
 public:
  /// A type that can have ties in a layer, and so has a demand to find.
  struct Unknown {
    std::size_t type = 0;
    std::size_t place = 0;  ///< of the layer in the block
  };

  /// All three must outlive it.
  Cavity(const Structure& block, const Features& features, const Types& types);

  /// A point is the log demand of each unknown, and then the coefficients by place.
  void move_to(std::span<const double> point);

  const std::vector<Unknown>& unknowns() const { return unknowns_; }
  const Degrees& degrees(std::size_t type) const { return degrees_[type]; }
  const PairSums& pairs(std::size_t place) const { return pairs_[place]; }
  /// By type and layer.
  const Matrix& log_demands() const { return log_demands_; }
  /// The log of each unknown's degrees over its ends of ties, and then each feature.
  const std::vector<double>& values() const { return values_; }
  /// Of each of those by each part of the point.
  Matrix derivatives() const;

  /// Degrees feed back on the demands. This is how many times stronger that could be, with the tie
  /// process still returning here after a small push: 2, 1.25, 1, or 0 if it would not now.
  double safe_gain() const;

 private:
  Matrix restraints() const;
  void add_through_appeals(const Matrix& by_appeal, Matrix& derivatives) const;

  const Structure& block_;
  const Features& features_;
  const Types& types_;
  std::vector<Unknown> unknowns_;
  std::vector<std::vector<std::size_t>> unknown_of_;  // by layer and type
  std::vector<double> people_;
  std::vector<std::vector<double>> factors_;  // the size offset
  Matrix log_demands_;
  std::vector<Degrees> degrees_;
  std::vector<PairSums> pairs_;
  std::vector<double> values_;
};

}  // namespace epitie
