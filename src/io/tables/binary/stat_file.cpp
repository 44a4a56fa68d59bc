#include <readstat.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>
#include <memory>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/dates.hpp"
#include "io/tables/encoding.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/layout/total_words.hpp"
#include "io/tables/totals.hpp"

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

/// What a first pass over a file may show that a second must do.
struct StatPlan {
  /// The text does not fit the encoding that the file states, so ReadStat must leave it alone.
  bool raw_text = false;
  /// Variables that nobody asked for are read too, to tell totals from data.
  bool all_variables = false;
  std::set<std::size_t> more_variables;
};

/// Gathers what ReadStat's callbacks hand over.
class StatCollector {
 public:
  StatCollector(StatFormat format, StatPlan& plan, const Request& request)
      : format_(format), plan_(plan), request_(request) {}

  /// Nothing, if it changed the plan.
  std::optional<Table> read(std::string_view bytes) {
    const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
        readstat_parser_init(), readstat_parser_free);
    MemoryFile file{bytes};
    file.attach(parser.get());
    readstat_set_metadata_handler(parser.get(), callback<&StatCollector::on_metadata>);
    readstat_set_variable_handler(parser.get(), callback<&StatCollector::on_variable>);
    readstat_set_value_handler(parser.get(), callback<&StatCollector::on_value>);
    readstat_set_value_label_handler(parser.get(), callback<&StatCollector::on_label>);
    if (is_raw()) {
      // ReadStat would assume a code page, and give up at a misfit even in an unused label.
      readstat_set_handler_character_encoding(parser.get(), nullptr);
    } else if (!request_.options.encoding.empty()) {
      readstat_set_file_character_encoding(parser.get(), request_.options.encoding.c_str());
    }
    const readstat_error_t status = format_.parse(parser.get(), "", this);
    if (failure_) std::rethrow_exception(failure_);
    if (status == READSTAT_ERROR_CONVERT_BAD_STRING ||
        status == READSTAT_ERROR_CONVERT_SHORT_STRING ||
        status == READSTAT_ERROR_CONVERT_LONG_STRING) {
      if (!std::exchange(plan_.raw_text, true)) return std::nullopt;
    }
    if (status != READSTAT_OK) damaged(readstat_error_message(status));
    request_.check_header(names_);
    if (plans_another_pass()) return std::nullopt;
    return finish();
  }

 private:
  struct Variable {
    Column column;
    double units_per_day = 0;
    std::size_t index = 0;  ///< among all of the file's
    bool is_kept = true;    ///< if not, its text is only searched for totals
    bool has_total = false;
  };

  bool is_raw() const { return !format_.states_encoding || plan_.raw_text; }
  /// What raw text is in; empty if its bytes must show it.
  std::string raw_encoding() const {
    if (!is_raw()) return "";
    return request_.options.encoding.empty() ? stated_encoding_ : request_.options.encoding;
  }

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
    const char* stated = readstat_get_file_encoding(metadata);
    if (format_.states_encoding && stated != nullptr && lower(stated) != "utf-8") {
      stated_encoding_ = stated;
    }
    return READSTAT_HANDLER_OK;
  }

  int on_variable(int /*index*/, readstat_variable_t* variable, const char* label_set,
                  void* /*context*/) {
    const char* name = readstat_variable_get_name(variable);
    names_.emplace_back(name == nullptr ? "" : name);
    const std::size_t index = names_.size() - 1;
    if (mend_text(names_.back(), raw_encoding())) mended_names_.insert(index);
    label_sets_.emplace_back(label_set == nullptr ? "" : label_set);
    const bool is_string = readstat_variable_get_type_class(variable) == READSTAT_TYPE_CLASS_STRING;
    const bool is_kept = plan_.all_variables || plan_.more_variables.contains(index) ||
                         request_.wants(names_.back());
    if (!is_kept && !(is_string && seeks_totals())) return READSTAT_HANDLER_SKIP_VARIABLE;
    kept_ += is_kept ? 1 : 0;
    const double units = units_per_day(format_.name, readstat_variable_get_format(variable));
    variables_.push_back({{names_.back(), is_string || units > 0}, units, index, is_kept});
    return READSTAT_HANDLER_OK;
  }

  int on_value(int row, readstat_variable_t* variable, readstat_value_t value, void* /*context*/) {
    const std::size_t index = readstat_variable_get_index_after_skipping(variable);
    if (index >= variables_.size()) damaged("a value has no variable");
    if (index == 0) request_.check_size(row + 1, kept_);
    Variable& kept = variables_[index];
    if (!kept.is_kept) {
      const char* text = readstat_string_value(value);
      kept.has_total =
          kept.has_total || (text != nullptr && total_word(text) >= TotalWord::overall);
    } else if (readstat_value_is_missing(value, variable) != 0) {
      kept.column.push(missing);
    } else if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
      const char* text = readstat_string_value(value);
      kept.column.push(std::string(trim(text == nullptr ? "" : text)));
    } else if (const double number = readstat_double_value(value); kept.units_per_day > 0) {
      kept.column.push(iso_date(format_.day_zero + number / kept.units_per_day));
    } else {
      kept.column.numbers.push_back(std::isfinite(number) ? number : missing);
    }
    return READSTAT_HANDLER_OK;
  }

  int on_label(const char* label_set, readstat_value_t value, const char* label,
               void* /*context*/) {
    const double code = readstat_double_value(value);
    if (label_set != nullptr && label != nullptr && !std::isnan(code)) {
      labels_[label_set][code] = label;
      if (seeks_totals() && total_word(label) >= TotalWord::total)
        sets_with_total_.insert(label_set);
    }
    return READSTAT_HANDLER_OK;
  }

  bool seeks_totals() const {
    return !request_.options.keep_totals && !plan_.all_variables && plan_.more_variables.empty();
  }

  /// A variable that was not kept may mark totals. The first few others help to judge them.
  bool plans_another_pass() {
    if (!seeks_totals()) return false;
    constexpr std::size_t most = 24;
    std::set<std::size_t> more;
    for (std::size_t index = 0; index < names_.size() && more.size() < most; ++index) {
      if (sets_with_total_.contains(label_sets_[index]) && !request_.wants(names_[index])) {
        more.insert(index);
      }
    }
    for (const Variable& variable : variables_) {
      if (variable.has_total && more.size() < most) more.insert(variable.index);
    }
    if (more.empty()) return false;
    for (std::size_t index = 0; index < most; ++index) more.insert(index);
    plan_.more_variables = std::move(more);
    return true;
  }

  Table finish() {
    std::erase_if(variables_, [](const Variable& variable) { return !variable.is_kept; });
    Table table;
    table.source = request_.name;
    for (Variable& variable : variables_) {
      Column& column = table.columns.emplace_back(std::move(variable.column));
      if (column.size() != table.rows()) damaged("its last row is incomplete");
      const auto labels = labels_.find(label_sets_[variable.index]);
      if (labels != labels_.end() && !column.is_text) column.labels = labels->second;
    }
    drop_totals(table, request_.options);
    keep_wanted(table);
    if (format_.states_encoding) {
      mend_cells(table, raw_encoding(), request_);
    } else {
      decode_cells(table, request_);
    }
    return table;
  }

  void keep_wanted(Table& table) const {
    const std::vector<bool> wanted = request_.wanted_among(names_);
    const std::vector<bool> as_text = NameList(request_.options.as_text).among(names_);
    std::vector<Column> columns;
    bool warned = false;
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      const std::size_t index = variables_[i].index;
      if (!wanted[index]) continue;
      Column& column = columns.emplace_back(std::move(table.columns[i]));
      if (as_text[index] && !column.is_text) {
        Column text{.name = column.name, .is_text = true};
        for (const double number : column.numbers) text.push(number);
        column = std::move(text);
      }
      if (mended_names_.contains(index) && !std::exchange(warned, true)) {
        warn_of_code_page(column.name, request_);
      }
    }
    table.columns = std::move(columns);
  }

  StatFormat format_;
  StatPlan& plan_;
  const Request& request_;
  std::string stated_encoding_;
  std::vector<std::string> names_;
  std::vector<std::string> label_sets_;  ///< of each of `names_`
  std::set<std::size_t> mended_names_;
  std::set<std::string> sets_with_total_;
  std::vector<Variable> variables_;
  std::size_t kept_ = 0;
  std::map<std::string, std::map<double, std::string>> labels_;
  std::exception_ptr failure_;
};

}  // namespace

std::optional<Table> read_stat_file(std::string_view bytes, const Request& request) {
  const std::optional<StatFormat> format = stat_format(bytes);
  if (!format) return std::nullopt;
  if (request.options.decimal != 0) {
    request.warn(fmt::format("a {} file stores numbers as such, so the decimal mark is unused",
                             format->name));
  }
  constexpr std::size_t small_file = 1 << 17;
  StatPlan plan{.all_variables = !request.options.keep_totals && bytes.size() < small_file};
  std::optional<Table> table;
  while (!table) table = StatCollector(*format, plan, request).read(bytes);
  return table;
}

}  // namespace epitie::tables
