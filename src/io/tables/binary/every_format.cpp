#include "io/tables/table_reader.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/binary/archive.hpp"
#include "io/tables/binary/gzip.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/meaning/codes.hpp"

namespace epitie {
namespace {

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

Table read_unpacked(std::string_view bytes, const tables::Request& request) {
  std::optional<Table> table = tables::read_stat_file(bytes, request);
  request.warn_of_unused_sheet();
  return table ? std::move(*table) : tables::read_delimited(bytes, request);
}

std::vector<std::string> members_ending(std::vector<std::string> members,
                                        std::initializer_list<std::string_view> endings) {
  std::erase_if(members, [&](const std::string& member) {
    const std::string name = lower(member);
    return member.starts_with("__MACOSX/") ||
           std::ranges::none_of(endings, [&](std::string_view end) { return name.ends_with(end); });
  });
  return members;
}

void refuse_other_archive(const tables::Archive& archive, const std::string& name) {
  for (const auto& [member, format] : {std::pair{"content.xml", "an OpenDocument file (.ods)"},
                                       {"xl/workbook.bin", "a binary Excel file (.xlsb)"},
                                       {"word/document.xml", "a Word document"},
                                       {"Index/Document.iwa", "an Apple Numbers file"}}) {
    if (!archive.has(member)) continue;
    throw InputError("{} is {}, which is not read; save the table as .xlsx or CSV", name, format);
  }
}

/// The one data file of an archive. DHS packs each with its documentation.
std::string data_member(const tables::Archive& archive, const std::string& name) {
  refuse_other_archive(archive, name);
  const std::vector<std::string> all = archive.names();
  std::vector<std::string> found =
      members_ending(all, {".dta", ".sav", ".zsav", ".sas7bdat", ".xpt", ".csv", ".tsv"});
  if (const std::vector<std::string> flat = members_ending(all, {".dat"});
      found.empty() && !flat.empty() &&
      !members_ending(all, {".dct", ".do", ".sas", ".sps", ".dcf"}).empty()) {
    throw InputError(
        "{} holds flat ASCII data ({}), which is not read; download the Stata zip instead, which "
        "at DHS has a name that ends in DT.ZIP",
        name, shortened(flat.front()));
  }
  if (found.empty()) found = members_ending(all, {".xlsx", ".gz", ".zip"});
  if (found.empty() && all.size() == 1) found = all;
  // The World Bank packs its table with others that describe it.
  const auto is_metadata = [](const std::string& member) {
    return lower(member.substr(member.rfind('/') + 1)).find("metadata") != std::string::npos;
  };
  if (!std::ranges::all_of(found, is_metadata)) std::erase_if(found, is_metadata);
  if (found.size() == 1) return found.front();
  throw InputError("{} should hold one CSV, Excel, Stata, SPSS or SAS file, but holds: {}", name,
                   join_some(found.empty() ? all : found));
}

Table read_any_format(std::string_view bytes, const tables::Request& request) {
  constexpr int most_wrappings = 3;
  std::string unpacked;
  for (int depth = 0; depth <= most_wrappings; ++depth) {
    std::string inner;
    if (tables::is_gzip(bytes)) {
      inner = tables::gunzipped(bytes, request);
    } else if (is_zip(bytes)) {
      const tables::Archive archive(bytes, request);
      if (tables::is_workbook(archive, request)) return tables::read_workbook(archive, request);
      inner = archive.read(data_member(archive, request.name));
    } else {
      return read_unpacked(bytes, request);
    }
    unpacked = std::move(inner);
    bytes = unpacked;
  }
  throw InputError("{} is archives within archives; unpack it first", request.name);
}

}  // namespace

Table read_table(const std::string& path, const ReadOptions& options) {
  return parse_table(read_file(path, options.limits.bytes), path, options);
}

TableReader every_format() { return read_table; }

Table parse_table(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  return with_codes(read_any_format(bytes, {name, options}), options);
}

}  // namespace epitie
