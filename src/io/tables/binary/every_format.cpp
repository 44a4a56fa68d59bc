#include "io/tables/table_reader.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/binary/archive.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/meaning/codes.hpp"

namespace epitie {
namespace {

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

Table read_unzipped(std::string_view bytes, const tables::Request& request) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError("{} is an old or password-protected Excel file; save it as plain .xlsx or CSV",
                     request.name);
  }
  request.warn_of_unused_sheet();
  std::optional<Table> table = tables::read_stat_file(bytes, request);
  return table ? std::move(*table) : tables::read_delimited(bytes, request);
}

/// The one data file of an archive. DHS packs each with its documentation.
std::string data_member(const tables::Archive& archive, const std::string& name) {
  std::vector<std::string> found = archive.names();
  std::erase_if(found, [](const std::string& member) {
    const auto endings = {".dta", ".sav", ".zsav", ".sas7bdat", ".xpt", ".csv", ".tsv"};
    return member.starts_with("__MACOSX/") ||
           std::none_of(endings.begin(), endings.end(),
                        [&](const char* ending) { return lower(member).ends_with(ending); });
  });
  // The World Bank packs its table with others that describe it.
  const auto is_metadata = [](const std::string& member) {
    return lower(member.substr(member.rfind('/') + 1)).find("metadata") != std::string::npos;
  };
  if (!std::ranges::all_of(found, is_metadata)) std::erase_if(found, is_metadata);
  if (found.size() == 1) return found.front();
  throw InputError("{} should hold one CSV, Stata, SPSS or SAS file, but holds: {}", name,
                   join(found.empty() ? archive.names() : found));
}

Table read_any_format(std::string_view bytes, const tables::Request& request) {
  if (!is_zip(bytes)) return read_unzipped(bytes, request);
  const tables::Archive archive(bytes, request);
  if (archive.has("xl/workbook.xml")) return tables::read_workbook(archive, request);
  return read_unzipped(archive.read(data_member(archive, request.name)), request);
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
