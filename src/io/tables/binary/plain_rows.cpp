#include "io/tables/binary/plain_rows.hpp"

#include <charconv>

namespace epitie::tables {
namespace {

class PlainXml {
 public:
  explicit PlainXml(std::string_view xml) : rest(xml) {}

  template <std::size_t size>
  bool take(const char (&text)[size]) {
    if (rest.size() < size - 1) return false;
    for (std::size_t i = 0; i + 1 < size; ++i) {
      if (rest[i] != text[i]) return false;
    }
    rest.remove_prefix(size - 1);
    return true;
  }

  /// Stops early at markup, and at what a parser would change.
  std::string_view take_until(char end) {
    std::size_t size = 0;
    while (size < rest.size() && rest[size] != end && rest[size] != '<' && rest[size] != '&' &&
           rest[size] != '\r') {
      ++size;
    }
    const std::string_view text = rest.substr(0, size);
    rest.remove_prefix(size);
    return text;
  }

  bool take_attributes(std::string_view& reference, std::string_view& style,
                       std::string_view& type) {
    while (take(" ")) {
      const std::string_view name = take_until('=');
      if ((name.size() > 1 && name.find('>') != std::string_view::npos) || !take("=\""))
        return false;
      const std::string_view value = take_until('"');
      if (!take("\"")) return false;
      if (name.size() != 1) continue;
      if (name[0] == 'r') reference = value;
      if (name[0] == 's') style = value;
      if (name[0] == 't') type = value;
    }
    return true;
  }

  std::string_view rest;
};

std::size_t whole_number(std::string_view digits) {
  std::size_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

bool take_plain_cell(PlainXml& xml, StoredCell& cell) {
  std::string_view reference;
  std::string_view style;
  if (!xml.take("<c") || !xml.take_attributes(reference, style, cell.type)) return false;
  cell.column = column_number(reference);
  cell.style = whole_number(style);
  if (xml.take("/>")) return true;
  const bool is_inline = cell.type == "inlineStr";
  if (!(is_inline ? xml.take("><is><t>") : xml.take("><v>"))) return false;
  cell.value = xml.take_until('<');
  return is_inline ? xml.take("</t></is></c>") : xml.take("</v></c>");
}

}  // namespace

std::size_t column_number(std::string_view reference) {
  std::size_t number = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    number = 26 * number + (letter - 'A' + 1);
  }
  return number;
}

bool take_plain_row(std::string_view& xml, StoredRow& row) {
  PlainXml plain(xml);
  std::string_view reference;
  std::string_view unused;
  if (!plain.take("<row") || !plain.take_attributes(reference, unused, unused)) return false;
  row.line = whole_number(reference);
  row.cells.clear();
  if (!plain.take("/>")) {
    if (!plain.take(">")) return false;
    while (!plain.take("</row>")) {
      if (!take_plain_cell(plain, row.cells.emplace_back())) return false;
    }
  }
  xml = plain.rest;
  return true;
}

}  // namespace epitie::tables
