#pragma once

#include "io/tables/binary/plain_rows.hpp"
#include "io/tables/binary/workbook_parts.hpp"

namespace epitie::tables {

struct SheetCell {
  std::string_view text;  ///< good until the next cell is read
  bool is_number = false;
  std::size_t column = 0;  ///< counting from 1; 0 if the cell does not say
};

/// What a number's format makes of it.
enum class Shown { number, percent, date, time };

/// Turns cells into text, with the strings and styles that the workbook shares.
class CellReader {
 public:
  CellReader(const Archive& archive, const std::string& strings, const std::string& styles,
             bool from_1904, const Request& request);

  SheetCell read(pugi::xml_node cell);
  SheetCell read(const StoredCell& cell);

 private:
  SheetCell number(std::string_view stored, Shown shown);

  const Request& request_;
  bool from_1904_;
  std::vector<std::string> strings_;
  std::vector<Shown> styles_;
  std::string text_;
};

}  // namespace epitie::tables
