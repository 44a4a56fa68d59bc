// The layout of an .xlsx file is that of ECMA-376, part 1.

#include <map>
#include <pugixml.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/binary/archive.hpp"
#include "io/tables/dates.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/grid.hpp"

namespace epitie::tables {
namespace {

using pugi::xml_node;

/// Some writers put a namespace prefix on every name.
bool has_local_name(const char* full, std::string_view name) {
  const std::string_view text = full;
  return text.substr(text.find(':') + 1) == name;
}

xml_node element(xml_node parent, std::string_view name) {
  return parent.find_child([&](xml_node child) { return has_local_name(child.name(), name); });
}

/// One XML file of the workbook; empty if it is absent.
class Part {
 public:
  Part(const Archive& archive, const std::string& member, const Request& request) {
    if (!archive.has(member)) return;
    text_ = archive.read(member);
    if (!document_.load_buffer_inplace(text_.data(), text_.size(),
                                       pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      throw InputError("{} is a damaged workbook: {} is not XML", request.name, member);
    }
  }
  xml_node root() const { return document_.document_element(); }

 private:
  std::string text_;
  pugi::xml_document document_;
};

/// Plain text, or the runs of formatted text joined.
std::string rich_text(xml_node item) {
  std::string text = element(item, "t").child_value();
  for (const xml_node run : item) {
    if (has_local_name(run.name(), "r")) text += element(run, "t").child_value();
  }
  return text;
}

bool shows_a_date(std::string_view format) {
  char closing = 0;
  for (std::size_t i = 0; i < format.size(); ++i) {
    const char letter = format[i];
    if (closing != 0) {
      if (letter == closing) closing = 0;
    } else if (letter == '"' || letter == '[') {
      closing = letter == '"' ? '"' : ']';
    } else if (letter == '\\' || letter == '_') {
      ++i;
    } else if (std::string_view("dDyY").find(letter) != std::string_view::npos) {
      return true;
    }
  }
  return false;
}

struct SheetCell {
  std::string text;
  bool is_number = false;
};

/// Writers differ: 7 may be stored as "7.0" and 0.1 as "0.10000000000000001". Kept as text, as ids
/// are, it must match the same number from another file.
SheetCell number_cell(std::string_view stored) {
  const std::optional<double> number = parse_number(stored);
  const bool digits_only = stored.find_first_not_of("0123456789") == std::string_view::npos;
  return {number && !digits_only ? fmt::format("{}", *number) : std::string(stored),
          number.has_value()};
}

/// Turns cells into text, with the strings and styles that the workbook shares.
class CellReader {
 public:
  CellReader(const Archive& archive, xml_node workbook, const Request& request)
      : request_(request),
        day_zero_(element(workbook, "workbookPr").attribute("date1904").as_bool() ? -24'107
                                                                                  : -25'569) {
    const Part strings(archive, "xl/sharedStrings.xml", request);
    for (const xml_node item : strings.root()) strings_.push_back(rich_text(item));
    const Part styles(archive, "xl/styles.xml", request);
    std::map<int, bool> is_date{{14, true}, {15, true}, {16, true}, {17, true}, {22, true}};
    for (const xml_node format : element(styles.root(), "numFmts")) {
      is_date[format.attribute("numFmtId").as_int()] =
          shows_a_date(format.attribute("formatCode").value());
    }
    for (const xml_node style : element(styles.root(), "cellXfs")) {
      date_styles_.push_back(is_date[style.attribute("numFmtId").as_int()]);
    }
  }

  SheetCell read(xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    if (type == "inlineStr") return {rich_text(element(cell, "is"))};
    const pugi::xml_text value = element(cell, "v").text();
    if (value.empty()) return {type != "str" && !element(cell, "f").empty() ? "#UNCALCULATED" : ""};
    if (type == "b") return {value.as_bool() ? "TRUE" : "FALSE"};
    if (type == "s") {
      if (value.as_ullong() < strings_.size()) return {strings_[value.as_ullong()]};
      throw InputError("{} is a damaged workbook: a cell's text is absent", request_.name);
    }
    if (!type.empty() && type != "n") return {value.get()};
    const std::size_t style = cell.attribute("s").as_ullong();
    if (style < date_styles_.size() && date_styles_[style]) {
      return {iso_date(parse_number(value.get()).value_or(missing) + day_zero_)};
    }
    return number_cell(value.get());
  }

 private:
  const Request& request_;
  double day_zero_;  ///< in days since 1970
  std::vector<std::string> strings_;
  std::vector<bool> date_styles_;
};

/// The named sheet, or the first that is not hidden.
xml_node chosen_sheet(xml_node workbook, const Request& request) {
  const std::string& wanted = request.options.sheet;
  std::vector<std::string> names;
  xml_node chosen;
  for (const xml_node sheet : element(workbook, "sheets")) {
    names.emplace_back(sheet.attribute("name").value());
    const bool visible =
        std::string_view(sheet.attribute("state").as_string("visible")) == "visible";
    if (!chosen && (wanted.empty() ? visible : lower(names.back()) == lower(wanted)))
      chosen = sheet;
  }
  if (!chosen) {
    throw InputError("{} has no sheet \"{}\"; its sheets are: {}", request.name, wanted,
                     join(names));
  }
  if (wanted.empty() && names.size() > 1) {
    request.warn(fmt::format("read the sheet \"{}\"; --sheet picks among {}",
                             chosen.attribute("name").value(), join(names)));
  }
  return chosen;
}

std::string sheet_member(const Archive& archive, xml_node sheet, const Request& request) {
  const std::string_view id =
      sheet.find_attribute([](pugi::xml_attribute a) { return has_local_name(a.name(), "id"); })
          .value();
  const Part links(archive, "xl/_rels/workbook.xml.rels", request);
  for (const xml_node link : links.root()) {
    const std::string target = link.attribute("Target").value();
    if (id == link.attribute("Id").value()) {
      return target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
  }
  return "";
}

/// The column of a reference such as "AB12", counting from 1; 0 if there is none.
std::size_t column_number(std::string_view reference) {
  std::size_t number = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    number = 26 * number + (letter - 'A' + 1);
  }
  return number;
}

}  // namespace

Table read_workbook(const Archive& archive, const Request& request) {
  const Part workbook(archive, "xl/workbook.xml", request);
  const CellReader cells(archive, workbook.root(), request);
  const Part sheet(archive, sheet_member(archive, chosen_sheet(workbook.root(), request), request),
                   request);
  Grid grid(request);
  std::size_t line = 0;
  for (const xml_node row : element(sheet.root(), "sheetData")) {
    line = row.attribute("r").as_ullong(line + 1);
    std::size_t column = 0;
    std::size_t added = 0;
    for (const xml_node cell : row) {
      column = std::max(column + 1, column_number(cell.attribute("r").value()));
      const auto [text, is_number] = cells.read(cell);
      if (text.empty()) continue;
      while (++added < column) grid.add_cell("");
      is_number ? grid.add_number(text) : grid.add_cell(text);
    }
    grid.end_row(line);
  }
  return table_from_grid(grid, 0, request);
}

}  // namespace epitie::tables
