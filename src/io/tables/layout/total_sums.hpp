#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace epitie::tables {

/// The rows of data, whether of a file's grid or of a table.
class TableCells {
 public:
  virtual ~TableCells() = default;
  virtual std::size_t rows() const = 0;
  virtual std::size_t columns() const = 0;
  virtual std::string_view name(std::size_t column) const = 0;
  /// A cell's text or value label. It may be empty for a number.
  virtual std::string_view text(std::size_t row, std::size_t column) const = 0;
  /// Missing if the cell holds none.
  virtual double number(std::size_t row, std::size_t column) const = 0;

  bool is_blank(std::size_t row, std::size_t column) const;
};

/// How a row's numbers compare with the sums of some other rows.
struct SumMatch {
  int compared = 0;    ///< columns in which the row has a number
  int equal = 0;       ///< of those, the ones where it is the sum of two or more
  bool large = false;  ///< one such sum is too large to be met by chance
  bool near = false;   ///< one of its numbers is within a fifth of the sum of three or more

  bool adds_up() const { return large || (equal > 0 && 2 * equal >= compared); }
};

/// Sums of the rows that a total might be made of. After a first pass each takes constant time.
class TotalSums {
 public:
  /// `suspect` says for each row whether it might be a total, and so is no part of another.
  TotalSums(const TableCells& cells, const std::vector<bool>& suspect);

  SumMatch with_all(std::size_t row) const;
  /// With the rows above as far as the last suspect, or those below as far as the next.
  SumMatch with_neighbours(std::size_t row) const;

  struct Peers {
    SumMatch match;
    /// They are two or more, no label repeats among them, and this is their only total.
    bool is_breakdown = false;
  };
  /// With the rows that have the same labels and year, but in `column`. `marked` are the rows that
  /// have a word for a total there, in order.
  Peers with_peers(std::size_t row, std::size_t column, const std::vector<std::size_t>& marked);

  /// The first few columns that hold words or years.
  const std::vector<std::size_t>& label_columns() const { return label_columns_; }

 private:
  struct Sum {
    double value = 0;
    std::size_t parts = 0;  ///< that are not zero
  };
  using Sums = std::vector<Sum>;
  struct PeerGroup {
    Sums sums;
    std::vector<std::string_view> labels;
    std::size_t totals = 0;
    bool is_breakdown = false;
  };
  using PeerGroups = std::unordered_map<std::string, PeerGroup>;

  void add_row(std::size_t row, Sums& sums) const;
  SumMatch compare(std::size_t row, const Sums& sums) const;
  std::string key_of(std::size_t row, const std::vector<std::size_t>& columns) const;
  PeerGroups peer_groups(std::size_t column, const std::vector<std::size_t>& keys,
                         const std::vector<std::size_t>& marked) const;

  const TableCells& cells_;
  std::vector<std::size_t> number_columns_;
  std::vector<std::size_t> label_columns_;
  std::vector<std::size_t> run_ends_;  ///< past each run of rows that are not suspect
  std::vector<std::size_t> run_starts_;
  std::vector<Sums> run_sums_;
  Sums all_;
  std::map<std::pair<std::size_t, std::vector<std::size_t>>, PeerGroups> peers_;
};

}  // namespace epitie::tables
