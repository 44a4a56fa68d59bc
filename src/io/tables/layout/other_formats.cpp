#include "io/tables/layout/other_formats.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "io/tables/cells.hpp"

namespace epitie::tables {
namespace {

struct OtherFormat {
  std::size_t offset;
  std::string_view signature;
  std::string_view name;
  std::string_view remedy;
};

const OtherFormat* other_format(std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr std::string_view unpack = "unpack it first";
  constexpr std::string_view to_csv = "export the table as CSV";
  constexpr std::string_view from_r = "save the table with write.csv, or use epitie's R package";
  static constexpr auto formats = std::to_array<OtherFormat>({
      {0, "\xD0\xCF\x11\xE0", "an old or password-protected Excel file",
       "save it as plain .xlsx or CSV"},
      {0, "\x1F\x8B", "a gzip file", unpack},
      {0, "PK\x03\x04", "a workbook or a zip archive", to_csv},
      {0, "PK\x05\x06", "an empty zip archive", "download it again"},
      {4, "1AY&SY", "a bzip2 file", unpack},
      {0, "\xFD\x37zXZ", "an xz file", unpack},
      {0, "\x28\xB5\x2F\xFD", "a zstd file", unpack},
      {0, "7z\xBC\xAF", "a 7z archive", unpack},
      {0, "Rar!\x1A", "a RAR archive", unpack},
      {257, "ustar\0"sv, "a tar archive", unpack},
      {257, "ustar  \0"sv, "a tar archive", unpack},
      {0, "PAR1\x15", "a Parquet file", to_csv},
      {0, "ARROW1\0"sv, "an Arrow or Feather file", to_csv},
      {0, "X\n\0\0\0"sv, "an RDS file of R", from_r},
      {0, "RDX2\n", "an RData file", from_r},
      {0, "RDX3\n", "an RData file", from_r},
      {0, "RDA2\n", "an RData file", from_r},
      {0, "RDA3\n", "an RData file", from_r},
      {0, "%PDF-", "a PDF document", "download the table as CSV or .xlsx"},
      {0, "SQLite format 3\0"sv, "an SQLite database", to_csv},
      {4, "Standard Jet DB", "an Access database", to_csv},
      {4, "Standard ACE DB", "an Access database", to_csv},
      {0, "**COMPRESSED** **COMPRESSED**", "a SAS CPORT file", "save it as .sas7bdat or CSV"},
  });
  for (const OtherFormat& format : formats) {
    if (bytes.substr(std::min(format.offset, bytes.size())).starts_with(format.signature)) {
      return &format;
    }
  }
  static constexpr OtherFormat parquet{0, "PAR1", "a Parquet file", to_csv};
  if (bytes.starts_with(parquet.signature) && bytes.ends_with(parquet.signature)) return &parquet;
  // Its tag follows 456 letters, in lines of 80.
  static constexpr OtherFormat portable{456, "SPSSPORT", "an SPSS portable file (.por)",
                                        "save it as .sav"};
  const std::string_view near_tag = bytes.substr(std::min(portable.offset, bytes.size()), 24);
  const bool is_portable = near_tag.find(portable.signature) != std::string_view::npos ||
                           bytes.substr(0, 200).find("SPSS PORT FILE") != std::string_view::npos;
  return is_portable ? &portable : nullptr;
}

std::string_view past_spaces(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
}

}  // namespace

void refuse_other_format(std::string_view bytes, const Request& request) {
  if (const OtherFormat* format = other_format(bytes)) {
    throw InputError("{} is {}, which is not read; {}", request.name, format->name, format->remedy);
  }
}

void refuse_markup(std::string_view text, const Request& request) {
  text = past_spaces(text);
  for (const std::string_view tag :
       {"<!doctype html", "<html", "<head>", "<body", "<table", "<meta ", "<style", "<div",
        "<script", "<!--", "mime-version:"}) {
    if (!opens_with(text, tag)) continue;
    throw InputError(
        "{} is an HTML page, whatever its name says; if it shows the table, open it in a "
        "spreadsheet and save it as .xlsx or CSV, and if not, download the file again",
        request.name);
  }
  if (opens_with(text, "<?xml")) {
    throw InputError("{} is XML, which is not read; save the table as .xlsx or CSV", request.name);
  }
  if (text.empty() || (text.front() != '{' && text.front() != '[')) return;
  const std::string_view inside = past_spaces(text.substr(1));
  if (inside.find_first_of(text.front() == '{' ? "\"}" : "\"{[]") == 0) {
    throw InputError("{} is JSON, which is not read; download or export the table as CSV",
                     request.name);
  }
}

}  // namespace epitie::tables
