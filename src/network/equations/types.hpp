#pragma once

#include <vector>

#include "network/structure.hpp"

namespace epitie {

/// Age, or another number that a block's terms read. It is cut into narrow *cells*, over which the
/// terms are summed, and those are gathered into wider *bins*, whose people count as alike.
struct Axis {
  int variable = NumericForm::age;
  double lowest = 0;
  double cells_per_unit = 0;  ///< or 0, and then `edges` divide the cells
  std::vector<double> edges;
  std::vector<std::size_t> bin_of_cell;
  std::vector<double> means;   ///< by cell
  std::vector<double> shares;  ///< by cell, of its bin's people

  std::size_t bins() const { return bin_of_cell.back() + 1; }
  std::size_t cell_of(double number) const;
};

/// People counted by *type*: a stratum and a bin of each axis. Only types with people are listed,
/// in the order of their strata.
class Types {
 public:
  static constexpr std::size_t none = ~std::size_t{0};
  struct Type {
    std::size_t stratum = 0;
    std::vector<std::size_t> bins;
    double people = 0;
  };
  struct Detail {
    double cells_per_year = 0;  ///< of age; other numbers get 40 times as many cells in all
    int bins = 0;               ///< on each axis, unless that makes more than
    double types = 0;           ///< about this many in all the block's layers
  };

  Types() = default;
  /// Each person stands for `each` people.
  Types(const Structure& block, const People& people, Detail detail, double each = 1);

  /// Counts again on the same axes. `found` has each slot's stratum, and is left with its type.
  void recount(const Structure& block, const People& people, double now,
               std::vector<std::size_t>& found);
  /// With no axes, every stratum is a type.
  void list_every_stratum(const Structure& block);
  /// Each slot's type among those listed, or `none`.
  std::vector<std::size_t> sort(const Structure& block, const People& people) const;

  const std::vector<Axis>& axes() const { return axes_; }
  std::size_t size() const { return list_.size(); }
  const Type& operator[](std::size_t type) const { return list_[type]; }
  /// Whether there were so many strata or axes that the bins are too wide to trust.
  bool is_rough() const { return is_rough_; }

 private:
  std::size_t keys(const Structure& block) const;

  std::vector<Axis> axes_;
  std::vector<Type> list_;
  std::vector<std::size_t> type_of_key_;  // a key is a stratum and then each bin, as digits
  bool is_rough_ = false;
};

}  // namespace epitie
