#include <csv.h>

#include <algorithm>
#include <exception>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/encoding.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/grid.hpp"
#include "io/tables/layout/other_formats.hpp"

namespace epitie::tables {
namespace {

/// Stands for the separator of a file with one column. Decoded text never holds it.
constexpr char no_separator = '\xFF';

/// Removes and returns the first line, with its ending: LF, CRLF or CR.
std::string_view take_line(std::string_view& text) {
  // In stretches, since a file may have none of one kind of ending.
  std::size_t end = 0;
  while (end < text.size()) {
    const std::string_view stretch = text.substr(end, 256);
    const std::string_view unfed = stretch.substr(0, stretch.find('\n'));
    const std::size_t length = std::min(unfed.size(), unfed.find('\r'));
    end += length;
    if (length < stretch.size()) break;
  }
  end += text.substr(end).starts_with("\r\n") ? 2 : 1;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(line.size());
  return line;
}

/// Feeds libcsv a line at a time, so that each row knows its line.
class Splitter {
 public:
  Splitter(char separator, Grid& grid) : separator_(separator), grid_(grid) {
    csv_init(&parser_, 0);
    csv_set_delim(&parser_, separator);
    csv_set_blk_size(&parser_, 1 << 20);
    csv_set_space_func(&parser_, [](unsigned char letter) { return letter == ' ' ? 1 : 0; });
  }
  ~Splitter() { csv_free(&parser_); }
  Splitter(const Splitter&) = delete;
  Splitter& operator=(const Splitter&) = delete;

  /// The line of the row whose quotes do not close properly, if there is one.
  std::optional<std::size_t> split(std::string_view text, std::size_t line, std::size_t rows) {
    for (; !text.empty() && grid_.rows() < rows; ++line) {
      const std::string_view piece = take_line(text);
      if (!in_row_) {
        if (piece.front() == '\r' || piece.front() == '\n') continue;
        row_line_ = line;
        // A quote inside a bare cell, as in 5'11", is only a letter.
        csv_set_opts(&parser_, opens_quotes(piece) ? CSV_STRICT | CSV_STRICT_FINI : 0);
        in_row_ = piece.find_first_not_of(" \r\n") != std::string_view::npos;
      }
      const std::size_t used =
          csv_parse(&parser_, piece.data(), piece.size(), on_cell, on_row, this);
      if (failure_) std::rethrow_exception(failure_);
      if (used != piece.size()) return row_line_;
    }
    const bool closed = csv_fini(&parser_, on_cell, on_row, this) == 0;
    if (failure_) std::rethrow_exception(failure_);
    return closed ? std::nullopt : std::optional(row_line_);
  }

 private:
  bool opens_quotes(std::string_view line) const {
    for (std::size_t at = line.find('"'); at != std::string_view::npos;
         at = line.find('"', at + 1)) {
      const std::size_t before = line.substr(0, at).find_last_not_of(' ');
      if (before == std::string_view::npos || line[before] == separator_) return true;
    }
    return false;
  }

  /// An exception must not cross the C library.
  template <typename Action>
  void guarded(Action action) {
    try {
      if (!failure_) action();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }
  static void on_cell(void* text, std::size_t size, void* context) {
    auto* self = static_cast<Splitter*>(context);
    self->guarded([&] { self->grid_.add_cell({static_cast<const char*>(text), size}); });
  }
  static void on_row(int /*ending*/, void* context) {
    auto* self = static_cast<Splitter*>(context);
    self->in_row_ = false;
    self->guarded([&] { self->grid_.end_row(self->row_line_); });
  }

  csv_parser parser_{};
  char separator_;
  Grid& grid_;
  bool in_row_ = false;
  std::size_t row_line_ = 0;
  std::exception_ptr failure_;
};

constexpr std::size_t sample_rows = 4 * most_title_rows;
constexpr std::size_t sample_bytes = 1 << 20;

/// Whether the file is one name over numbers, whose commas are then decimal marks.
bool is_one_column(std::string_view text, const Request& request) {
  const std::string_view name = trim_cell(take_line(text));
  if (name.find_first_of(",;\t|") != std::string_view::npos) return false;
  Grid grid(request);
  if (Splitter(no_separator, grid).split(text, 1, sample_rows)) return false;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    if (!looks_numeric(grid.cell(row, 0)) && !is_missing_number(grid.cell(row, 0))) return false;
  }
  return true;
}

/// The separator that splits the most rows into the same number of cells. A comma loses a tie,
/// since it is also common inside cells.
char find_separator(std::string_view text, const Request& request) {
  if (is_one_column(text, request)) return no_separator;
  text = text.substr(0, sample_bytes);
  char best = ',';
  std::size_t most = 0;
  for (const char separator : {'\t', ';', ',', '|'}) {
    if (text.find(separator) == std::string_view::npos) continue;
    Grid grid(request);
    Splitter(separator, grid).split(text, 1, sample_rows);
    std::map<std::size_t, std::size_t> rows_of_width;
    for (std::size_t row = 0; row < grid.rows(); ++row) {
      if (grid.width(row) > 1 && ++rows_of_width[grid.width(row)] > most) {
        most = rows_of_width[grid.width(row)];
        best = separator;
      }
    }
  }
  return best;
}

/// Counts rows far faster than splitting them, so that a huge file is refused at once.
void refuse_too_many_rows(std::string_view text, const Request& request) {
  if (text.size() / 2 < request.options.limits.rows) return;
  std::size_t lines = 0;
  for (std::string_view rest = text; !rest.empty() && lines <= request.options.limits.rows;
       ++lines) {
    take_line(rest);
  }
  if (lines <= request.options.limits.rows) return;
  std::size_t rows = 0;
  bool quoted = false;
  bool filled = false;
  for (const char letter : text) {
    quoted = quoted != (letter == '"');
    filled = filled || (letter >= '0' && letter != ';' && letter != '|');
    if (quoted || !filled || (letter != '\n' && letter != '\r')) continue;
    ++rows;
    filled = false;
  }
  request.check_size(rows - std::min(rows, most_title_rows + 1), 0);
}

/// Excel's first line "sep=;" names the separator.
std::optional<char> take_declared_separator(std::string_view& text) {
  std::string_view rest = text;
  std::string_view line = take_line(rest);
  line = line.substr(0, line.find_first_of("\r\n"));
  if (line.size() != 5 || lower(line.substr(0, 4)) != "sep=") return std::nullopt;
  text = rest;
  return line.back();
}

}  // namespace

Table read_delimited(std::string_view bytes, const Request& request) {
  refuse_other_format(bytes, request);
  const Decoded decoded = decode(bytes, request);
  std::string_view text = decoded.text;
  refuse_markup(text, request);
  refuse_too_many_rows(text, request);
  const std::optional<char> declared = take_declared_separator(text);
  const char separator = declared ? *declared : find_separator(text, request);
  Grid grid(request);
  grid.reserve(text.size());
  if (const auto line = Splitter(separator, grid).split(text, declared ? 2 : 1, SIZE_MAX)) {
    throw InputError(
        "{}, line {}: a quote is not closed at the end of its cell; inside a quoted cell, write "
        "a quote twice",
        request.name, *line);
  }
  Table table = table_from_grid(grid, separator == no_separator ? '\t' : separator, request);
  if (decoded.assumed) report_assumed_encoding(table, request);
  return table;
}

}  // namespace epitie::tables
