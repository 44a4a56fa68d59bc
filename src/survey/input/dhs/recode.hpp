#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "survey/input/dhs/codes.hpp"

namespace epitie::survey::dhs {

/// The names under which surveys number a structure or compound that holds several households.
const std::vector<std::string>& structure_names();

/// A table's variables, under names in any case.
class RecodeFile {
 public:
  /// `warnings` must outlive it.
  RecodeFile(const Table& table, std::vector<std::string>& warnings);

  const Table& table() const { return table_; }
  /// Without its folders.
  std::string name() const;
  const Column* find(const std::string& variable) const;
  /// The first of these that has any value, or null.
  const Column* first_filled(const std::vector<std::string>& variables) const;
  /// Empty if the column cannot be read.
  const std::vector<double>& codes(const Column& column, const Variable& variable);

 private:
  const Table& table_;
  std::vector<std::string>& warnings_;
  std::unordered_map<std::string, const Column*> by_key_;
  std::unordered_map<const Column*, std::vector<double>> codes_;
};

/// The interviews of one sex in one file. Variables go by the women's names, and one with no answer
/// in these rows is absent: a recode has every standard variable, whether it was asked or not.
class Recode {
 public:
  Recode(RecodeFile& file, bool male, std::vector<std::size_t> rows);

  const RecodeFile& file() const { return *file_; }
  bool male() const { return male_; }
  const std::vector<std::size_t>& rows() const { return rows_; }

  bool has(std::string_view variable) const { return filled_.contains(packed(variable)); }
  /// Whether it has two values.
  bool varies(const std::string& variable) const;
  /// As stored, with the codes for no answer.
  double code(std::string_view variable, std::size_t row) const;
  /// `missing` for those codes.
  double answer(std::string_view variable, std::size_t row) const;
  std::string text(std::string_view variable, std::size_t row) const;
  bool is_text(const std::string& variable) const;

  /// For messages: as the file spells it, or would.
  std::string name(const std::string& variable) const;
  /// Such as "mv852a, mv852b", of those among `variables` that it has, or else lacks.
  std::string names(const std::string& variables, bool had) const;
  /// Such as "the men of ZZMR61FL.DTA".
  std::string who() const;

 private:
  struct Filled {
    const Column* column = nullptr;
    const std::vector<double>* codes = nullptr;  ///< null for names
    double special = 0;
  };
  /// No name has over eight letters, and as a number it is looked up faster for each cell.
  static std::uint64_t packed(std::string_view variable) {
    std::uint64_t key = 0;
    for (const char letter : variable) key = key << 8U | static_cast<unsigned char>(letter);
    return key;
  }
  bool take(const Variable& variable, const std::string& name);

  RecodeFile* file_;
  bool male_;
  std::vector<std::size_t> rows_;
  std::string prefix_;
  std::map<std::uint64_t, Filled> filled_;
};

/// The women and the men of a file; none if it has only HIV results. Any other kind of file is an
/// InputError that says what it is. `others` receives the rows that are no interview.
std::vector<Recode> recodes_in(RecodeFile& file, std::vector<std::size_t>& others);

}  // namespace epitie::survey::dhs
