#include <readstat.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/dates.hpp"
#include "io/tables/encoding.hpp"
#include "io/tables/formats.hpp"

namespace epitie::tables {
namespace {

struct StatFormat {
  std::string_view name;
  readstat_error_t (*parse)(readstat_parser_t*, const char*, void*);
  double day_zero;  ///< of its dates, in days since 1970
  bool states_encoding = true;
};

std::optional<StatFormat> stat_format(std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr double year_1960 = -3653;
  constexpr double gregorian_reform = -141'428;
  // Before version 117 a Stata file opens with its version, its byte order and a 1.
  const bool old_stata = bytes.size() > 4 && bytes[0] >= 104 && bytes[0] <= 115 &&
                         (bytes[1] == 1 || bytes[1] == 2) && bytes[2] == 1;
  if (old_stata || bytes.starts_with("<stata_dta>")) {
    const bool unicode = !old_stata && !bytes.starts_with("<stata_dta><header><release>117");
    return {{"Stata", readstat_parse_dta, year_1960, unicode}};
  }
  if (bytes.starts_with("$FL2") || bytes.starts_with("$FL3")) {
    return {{"SPSS", readstat_parse_sav, gregorian_reform}};
  }
  if (bytes.starts_with("\0\0\0\0\0\0\0\0\0\0\0\0\xC2\xEA\x81\x60"sv)) {
    return {{"SAS", readstat_parse_sas7bdat, year_1960}};
  }
  if (bytes.starts_with("HEADER RECORD*******LIB"))
    return {{"SAS", readstat_parse_xport, year_1960, false}};
  return std::nullopt;
}

/// How many of a variable's units make a day, if its display format is a date's; otherwise 0.
double units_per_day(std::string_view program, const char* display) {
  const std::string format = lower(display == nullptr ? "" : display);
  const auto is = [&](std::initializer_list<std::string_view> starts) {
    return std::any_of(starts.begin(), starts.end(), [&](auto s) { return format.starts_with(s); });
  };
  constexpr double seconds = 86'400;
  if (is({"%tc", "%-tc"})) return 1000 * seconds;
  if (is({"%td", "%-td", "%d", "%-d"})) return 1;
  if (is({"datetime", "dateampm", "dtdate", "mdyampm", "e8601dt", "b8601dt", "is8601dt"}))
    return seconds;
  if (!is({"date", "adate", "edate", "jdate", "sdate", "moyr", "ddmmyy", "mmddyy", "yymmdd",
           "monyy", "weekdate", "worddate", "e8601da", "b8601da", "is8601da"}))
    return 0;
  return program == "SPSS" ? seconds : 1;
}

/// Lets ReadStat read from memory.
struct MemoryFile {
  std::string_view bytes;
  readstat_off_t at = 0;

  void attach(readstat_parser_t* parser) {
    readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
    readstat_set_close_handler(parser, [](void*) { return 0; });
    readstat_set_update_handler(
        parser, [](long, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
    readstat_set_seek_handler(parser, seek);
    readstat_set_read_handler(parser, read);
    readstat_set_io_ctx(parser, this);
  }
  static readstat_off_t seek(readstat_off_t offset, readstat_io_flags_t whence, void* context) {
    auto& file = *static_cast<MemoryFile*>(context);
    const auto size = static_cast<readstat_off_t>(file.bytes.size());
    const readstat_off_t base =
        whence == READSTAT_SEEK_SET ? 0 : (whence == READSTAT_SEEK_CUR ? file.at : size);
    if (offset < -base || offset > size - base) return -1;
    return file.at = base + offset;
  }
  static ssize_t read(void* buffer, std::size_t count, void* context) {
    auto& file = *static_cast<MemoryFile*>(context);
    const std::size_t copied = file.bytes.copy(static_cast<char*>(buffer), count, file.at);
    file.at += static_cast<readstat_off_t>(copied);
    return static_cast<ssize_t>(copied);
  }
};

/// Gathers what ReadStat's callbacks hand over.
class StatCollector {
 public:
  StatCollector(StatFormat format, const Request& request) : format_(format), request_(request) {}

  Table read(std::string_view bytes) {
    const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
        readstat_parser_init(), readstat_parser_free);
    MemoryFile file{bytes};
    file.attach(parser.get());
    readstat_set_metadata_handler(parser.get(), callback<&StatCollector::on_metadata>);
    readstat_set_variable_handler(parser.get(), callback<&StatCollector::on_variable>);
    readstat_set_value_handler(parser.get(), callback<&StatCollector::on_value>);
    readstat_set_value_label_handler(parser.get(), callback<&StatCollector::on_label>);
    if (!format_.states_encoding) {
      // ReadStat would assume a code page, and give up at a misfit even in an unused label.
      readstat_set_handler_character_encoding(parser.get(), nullptr);
    } else if (!request_.options.encoding.empty()) {
      readstat_set_file_character_encoding(parser.get(), request_.options.encoding.c_str());
    }
    const readstat_error_t status = format_.parse(parser.get(), "", this);
    if (failure_) std::rethrow_exception(failure_);
    if (status == READSTAT_ERROR_CONVERT_BAD_STRING) {
      damaged("its text is not in the encoding stated; give its --encoding, such as latin1");
    }
    if (status != READSTAT_OK) damaged(readstat_error_message(status));
    return finish();
  }

 private:
  struct Variable {
    Column column;
    double units_per_day = 0;
    std::string label_set;
  };

  /// ReadStat passes the context last. An exception must not cross the C library.
  template <auto handler, typename... Arguments>
  static int callback(Arguments... arguments) {
    auto* self =
        static_cast<StatCollector*>(std::get<sizeof...(Arguments) - 1>(std::tie(arguments...)));
    try {
      return (self->*handler)(arguments...);
    } catch (...) {
      self->failure_ = std::current_exception();
      return READSTAT_HANDLER_ABORT;
    }
  }

  [[noreturn]] void damaged(std::string_view why) const {
    throw InputError("cannot read {} as a {} file: {}", request_.name, format_.name, why);
  }

  int on_metadata(readstat_metadata_t* metadata, void* /*context*/) {
    request_.check_size(std::max(0, readstat_get_row_count(metadata)), 0);
    request_.check_size(0, std::max(0, readstat_get_var_count(metadata)));
    return READSTAT_HANDLER_OK;
  }

  int on_variable(int /*index*/, readstat_variable_t* variable, const char* label_set,
                  void* /*context*/) {
    const char* name = readstat_variable_get_name(variable);
    names_.emplace_back(name == nullptr ? "" : name);
    if (!request_.wants(names_.back())) return READSTAT_HANDLER_SKIP_VARIABLE;
    const double units = units_per_day(format_.name, readstat_variable_get_format(variable));
    const bool is_text = readstat_variable_get_type_class(variable) == READSTAT_TYPE_CLASS_STRING ||
                         units > 0 || listed(request_.options.as_text, names_.back());
    variables_.push_back({{names_.back(), is_text}, units, label_set == nullptr ? "" : label_set});
    return READSTAT_HANDLER_OK;
  }

  int on_value(int row, readstat_variable_t* variable, readstat_value_t value, void* /*context*/) {
    const std::size_t index = readstat_variable_get_index_after_skipping(variable);
    if (index >= variables_.size()) damaged("a value has no variable");
    if (index == 0) request_.check_size(row + 1, variables_.size());
    Variable& kept = variables_[index];
    if (readstat_value_is_missing(value, variable) != 0) {
      kept.column.push(missing);
    } else if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
      const char* text = readstat_string_value(value);
      kept.column.push(std::string(trim(text == nullptr ? "" : text)));
    } else if (const double number = readstat_double_value(value); kept.units_per_day > 0) {
      kept.column.push(iso_date(format_.day_zero + number / kept.units_per_day));
    } else {
      kept.column.push(std::isfinite(number) ? number : missing);
    }
    return READSTAT_HANDLER_OK;
  }

  int on_label(const char* label_set, readstat_value_t value, const char* label,
               void* /*context*/) {
    const double code = readstat_double_value(value);
    if (label_set != nullptr && label != nullptr && !std::isnan(code)) {
      labels_[label_set][code] = label;
    }
    return READSTAT_HANDLER_OK;
  }

  Table finish() {
    request_.check_header(names_);
    Table table;
    table.source = request_.name;
    for (Variable& variable : variables_) {
      Column& column = table.columns.emplace_back(std::move(variable.column));
      if (column.size() != table.rows()) damaged("its last row is incomplete");
      const auto labels = labels_.find(variable.label_set);
      if (labels != labels_.end() && !column.is_text) column.labels = labels->second;
    }
    if (!format_.states_encoding) decode_cells(table, request_);
    return table;
  }

  StatFormat format_;
  const Request& request_;
  std::vector<std::string> names_;
  std::vector<Variable> variables_;
  std::map<std::string, std::map<double, std::string>> labels_;
  std::exception_ptr failure_;
};

}  // namespace

std::optional<Table> read_stat_file(std::string_view bytes, const Request& request) {
  const std::optional<StatFormat> format = stat_format(bytes);
  if (!format) return std::nullopt;
  return StatCollector(*format, request).read(bytes);
}

}  // namespace epitie::tables
