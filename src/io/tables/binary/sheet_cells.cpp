// The cells of an .xlsx file are those of ECMA-376, part 1.

#include "io/tables/binary/sheet_cells.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/dates.hpp"
#include "platform/charset.hpp"

namespace epitie::tables {
namespace {

/// The UTF-16 unit that an escape such as "_x000D_" stands for, if the text starts with one.
std::optional<unsigned> escaped_unit(std::string_view text) {
  if (text.size() < 7 || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  unsigned unit = 0;
  if (std::from_chars(&text[2], &text[6], unit, 16).ptr != &text[6]) return std::nullopt;
  return unit;
}

void append_unescaped(std::string_view text, std::string& to) {
  for (std::size_t at = text.find("_x"); at != std::string_view::npos; at = text.find("_x")) {
    to += text.substr(0, at);
    text.remove_prefix(at);
    const std::size_t before = text.size();
    std::string units;
    for (auto unit = escaped_unit(text); unit; unit = escaped_unit(text)) {
      if (*unit != 0) units += {static_cast<char>(*unit >> 8), static_cast<char>(*unit & 0xFF)};
      text.remove_prefix(7);
    }
    if (text.size() == before) {
      to += '_';
      text.remove_prefix(1);
    } else if (units.size() == 2 && units[0] == 0 && (units[1] & 0x80) == 0) {
      to += units[1];
    } else {
      to += convert_to_utf8(units, "UTF-16BE").text;
    }
  }
  to += text;
}

/// Plain text, or the runs of formatted text joined.
void append_rich_text(pugi::xml_node item, std::string& to) {
  for (const pugi::xml_node part : item) {
    const std::string_view name = local_name(part.name());
    if (name == "t") append_unescaped(part.child_value(), to);
    if (name == "r") append_unescaped(element(part, "t").child_value(), to);
  }
}

/// Section 18.8.30. Those from 27 to 36, and from 50, are Chinese, Japanese, Korean and Thai.
Shown built_in_format(int id) {
  const auto within = [id](int first, int last) { return id >= first && id <= last; };
  if (within(9, 10) || within(67, 68)) return Shown::percent;
  if (within(14, 17) || id == 22) return Shown::date;
  const bool is_dated =
      within(18, 21) || within(27, 36) || within(45, 47) || within(50, 58) || within(71, 81);
  return is_dated ? Shown::time : Shown::number;
}

Shown written_format(std::string_view format) {
  Shown shown = Shown::number;
  char closing = 0;
  for (std::size_t i = 0; i < format.size(); ++i) {
    const char letter = format[i];
    const auto is_in = [&](std::size_t at, std::string_view letters) {
      return at < format.size() && letters.find(format[at]) != std::string_view::npos;
    };
    if (closing != 0) {
      if (letter == closing) closing = 0;
    } else if (letter == '[' && is_in(i + 1, "hHms") && is_in(i + 2, "hHms]")) {
      return Shown::number;  // a length of time
    } else if (letter == '"' || letter == '[') {
      closing = letter == '"' ? '"' : ']';
    } else if (is_in(i, "\\_*")) {
      ++i;
    } else if (is_in(i, "dDyY")) {
      return Shown::date;
    } else if (is_in(i, "mMhHsS")) {
      shown = Shown::time;
    } else if (letter == '%') {
      shown = Shown::percent;
    }
  }
  return shown;
}

/// Whether this is how fmt would write the number, which is slow to ask it.
bool is_shortest(std::string_view number) {
  if (number.starts_with('-')) number.remove_prefix(1);
  std::size_t points = 0;
  for (const char letter : number) {
    if (letter == '.' ? ++points > 1 : letter < '0' || letter > '9') return false;
  }
  if (points == 0) return !number.empty();
  return number.size() <= 16 && number.front() != '.' && number.back() > '0' &&
         !number.starts_with("0.0000");
}

/// "0.125" as "12.5%". Moving the point leaves the number as it was, where multiplying might not.
std::string as_percent(std::string number) {
  const std::size_t point = std::min(number.find('.'), number.size());
  number.erase(point, 1);
  number.resize(std::max(number.size(), point + 2), '0');
  if (number.size() > point + 2) number.insert(point + 2, ".");
  const std::size_t start = number.starts_with('-') ? 1 : 0;
  while (number[start] == '0' && start + 1 < number.size() && number[start + 1] != '.') {
    number.erase(start, 1);
  }
  return number + '%';
}

}  // namespace

CellReader::CellReader(const Archive& archive, const std::string& strings,
                       const std::string& styles, bool from_1904, const Request& request)
    : request_(request), from_1904_(from_1904) {
  const auto add_string = [&](pugi::xml_node item) {
    append_rich_text(item, strings_.emplace_back());
  };
  const Part shared(archive, strings, {"sst", "si", add_string}, request);
  const Part part(archive, styles, request);
  std::map<int, Shown> written;
  for (const pugi::xml_node format : element(part.root(), "numFmts")) {
    written[format.attribute("numFmtId").as_int()] =
        written_format(format.attribute("formatCode").value());
  }
  for (const pugi::xml_node style : element(part.root(), "cellXfs")) {
    const int id = style.attribute("numFmtId").as_int();
    styles_.push_back(written.contains(id) ? written[id] : built_in_format(id));
  }
}

SheetCell CellReader::number(std::string_view stored, Shown shown) {
  if (shown == Shown::number && is_shortest(stored)) return {stored, true};
  const std::optional<double> value = parse_number(stored);
  if (!value) return {stored};
  if (shown == Shown::time && *value >= 0 && *value < 1) {
    const long seconds = std::lround(*value * 86'400);
    text_ = fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    return {text_};
  }
  if (shown == Shown::date || shown == Shown::time) {
    // Excel counts a 29 February 1900, as day 60. Sums of times may fall just short of midnight.
    const double day_zero = from_1904_ ? -24'107 : (*value >= 0 && *value < 60 ? -25'568 : -25'569);
    text_ = iso_date(*value + day_zero + 1e-8);
    return {text_};
  }
  // Writers differ: 7 may be stored as "7.0" and 0.1 as "0.10000000000000001". Kept as text, as ids
  // are, it must match the same number from another file.
  text_.clear();
  fmt::format_to(std::back_inserter(text_), "{}", *value);
  if (shown == Shown::percent && text_.find('e') == std::string::npos) text_ = as_percent(text_);
  return {text_, true};
}

SheetCell CellReader::read(pugi::xml_node cell) {
  const StoredCell stored{cell.attribute("t").value(), element(cell, "v").child_value(),
                          static_cast<std::size_t>(cell.attribute("s").as_ullong()),
                          column_number(cell.attribute("r").value())};
  if (stored.type == "inlineStr") {
    text_.clear();
    append_rich_text(element(cell, "is"), text_);
    return {text_, false, stored.column};
  }
  if (stored.value.empty() && stored.type != "str" && !element(cell, "f").empty()) {
    return {"#UNCALCULATED", false, stored.column};
  }
  return read(stored);
}

SheetCell CellReader::read(const StoredCell& cell) {
  SheetCell result;
  if (cell.value.empty()) return {"", false, cell.column};
  const char type = cell.type.empty() ? 'n' : (cell.type.size() == 1 ? cell.type[0] : '\0');
  if (type == 'n') {
    result = number(cell.value, cell.style < styles_.size() ? styles_[cell.style] : Shown::number);
  } else if (type == 's') {
    const std::string_view digits = trim(cell.value);
    std::size_t index = strings_.size();
    std::from_chars(digits.data(), digits.data() + digits.size(), index);
    if (index >= strings_.size()) {
      throw InputError("{} is a damaged workbook: a cell's text is absent", request_.name);
    }
    result.text = strings_[index];
  } else if (type == 'b') {
    result.text = cell.value.find_first_of("1tT") == 0 ? "TRUE" : "FALSE";
  } else {
    text_.clear();
    append_unescaped(cell.value, text_);
    result.text = text_;
  }
  result.column = cell.column;
  return result;
}

}  // namespace epitie::tables
