// The layout of an .xlsx file is that of ECMA-376, part 1.

#include <algorithm>
#include <charconv>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/binary/sheet_cells.hpp"
#include "io/tables/encoding.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/grid.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {
namespace {

using pugi::xml_node;

std::string linked_member(const std::vector<PartLink>& links, std::string_view kind,
                          const std::string& usual) {
  const auto found = std::ranges::find(links, kind, &PartLink::kind);
  return found == links.end() ? usual : found->member;
}

std::string workbook_member(const Archive& archive, const Request& request) {
  return linked_member(links_of(archive, "", request), "officeDocument", "xl/workbook.xml");
}

const PartLink* link_of_sheet(xml_node sheet, const std::vector<PartLink>& links) {
  const std::string_view id =
      sheet.find_attribute([](pugi::xml_attribute a) { return local_name(a.name()) == "id"; })
          .value();
  const auto found = std::ranges::find(links, id, &PartLink::id);
  return found == links.end() ? nullptr : &*found;
}

/// Downloads come with such sheets beside their data.
bool describes_data(const std::string& sheet) {
  const std::string name = lower(sheet);
  return name == "notes" || name.find("metadata") != std::string::npos ||
         name.find("definition") != std::string::npos;
}

bool is_front_page(const std::string& sheet) {
  const std::string key = name_key(sheet);
  return key == "readme" || key == "about" || key == "cover" || key == "contents" ||
         key == "instructions" || key == "notes" || key == "lisezmoi" || key == "leiame";
}

/// The named sheet, or the first that is not hidden, a chart or a front page.
std::string sheet_member(xml_node workbook, const std::vector<PartLink>& links,
                         const Request& request) {
  const std::string& wanted = request.options.sheet;
  std::vector<std::string> names;
  xml_node chosen;
  for (const xml_node sheet : element(workbook, "sheets")) {
    const std::string& name = names.emplace_back(sheet.attribute("name").value());
    if (chosen && !(wanted.empty() && is_front_page(chosen.attribute("name").value()))) continue;
    const auto shows_cells = [&] {
      const PartLink* link = link_of_sheet(sheet, links);
      return std::string_view(sheet.attribute("state").as_string("visible")) == "visible" &&
             (link == nullptr || link->kind != "chartsheet");
    };
    if (wanted.empty() ? shows_cells() : lower(trim(name)) == lower(trim(wanted))) chosen = sheet;
  }
  if (!chosen) {
    throw InputError("{} has no sheet \"{}\"; its sheets are: {}", request.name, wanted,
                     join_some(names));
  }
  const auto is_rival = [&](const std::string& name) {
    return name != chosen.attribute("name").value() && !describes_data(name);
  };
  if (wanted.empty() && std::ranges::any_of(names, is_rival)) {
    request.warn(fmt::format("read the sheet \"{}\"; --sheet picks among {}",
                             chosen.attribute("name").value(), join_some(names)));
  }
  const PartLink* link = link_of_sheet(chosen, links);
  return link == nullptr ? "" : link->member;
}

/// The 12 of "AB12"; 0 if there is none.
std::size_t line_number(std::string_view reference) {
  reference.remove_prefix(std::min(reference.find_first_of("123456789"), reference.size()));
  std::size_t line = 0;
  std::from_chars(reference.data(), reference.data() + reference.size(), line);
  return line;
}

void add_merges(xml_node sheet, Grid& grid) {
  for (const xml_node merge : element(sheet, "mergeCells")) {
    const std::string_view first = merge.attribute("ref").value();
    const std::string_view last = first.substr(first.find(':') + 1);
    if (column_number(first) == 0 || column_number(last) < column_number(first)) continue;
    grid.add_merge(
        {line_number(first), line_number(last), column_number(first) - 1, column_number(last) - 1});
  }
}

}  // namespace

bool is_workbook(const Archive& archive, const Request& request) {
  if (archive.has("xl/workbook.xml")) return true;
  const std::string member = workbook_member(archive, request);
  return lower(member).ends_with(".xml") &&
         local_name(Part(archive, member, request).root().name()) == "workbook";
}

Table read_workbook(const Archive& archive, const Request& request) {
  if (!request.options.encoding.empty()) {
    request.warn("a workbook states its own encoding, so the one given is unused");
  }
  const std::string member = workbook_member(archive, request);
  const std::string folder = member.substr(0, member.rfind('/') + 1);
  const Part workbook(archive, member, request);
  const std::vector<PartLink> links = links_of(archive, member, request);
  CellReader cells(archive, linked_member(links, "sharedStrings", folder + "sharedStrings.xml"),
                   linked_member(links, "styles", folder + "styles.xml"),
                   element(workbook.root(), "workbookPr").attribute("date1904").as_bool(), request);
  Grid grid(request);
  std::size_t line = 0;
  const auto add_row = [&](std::size_t stated_line, const auto& stored_cells) {
    line = stated_line == 0 ? line + 1 : stated_line;
    std::size_t column = 0;
    std::size_t added = 0;
    for (const auto& stored : stored_cells) {
      const SheetCell cell = cells.read(stored);
      column = std::max(column + 1, cell.column);
      if (cell.text.empty()) continue;
      while (++added < column) grid.add_cell("");
      cell.is_number ? grid.add_number(cell.text) : grid.add_cell(cell.text);
    }
    grid.end_row(line);
  };
  StoredRow plain;
  const PartItems rows{.list = "sheetData",
                       .item = "row",
                       .visit = [&](xml_node row) { add_row(row.attribute("r").as_ullong(), row); },
                       .take_plain =
                           [&](std::string_view& xml) {
                             while (take_plain_row(xml, plain)) add_row(plain.line, plain.cells);
                           }};
  const Part sheet(archive, sheet_member(workbook.root(), links, request), rows, request);
  add_merges(sheet.root(), grid);
  Table table = table_from_grid(grid, 0, request);
  mend_cells(table, "", request);
  return table;
}

}  // namespace epitie::tables
