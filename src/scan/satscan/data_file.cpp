#include "scan/satscan/data_file.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/encoding.hpp"
#include "io/tables/layout/total_words.hpp"
#include "scan/input/shapefile.hpp"

namespace epitie::scan {
namespace {

using Fields = std::vector<std::string>;

/// Where a field of SaTScan's format comes from.
struct FieldSource {
  enum class Kind { column, one_count, generated_id, no_date, shape };
  Kind kind = Kind::column;
  std::size_t column = 0;  ///< from 0
};

/// The wizard's map, or else the first columns in their order.
class FieldMap {
 public:
  FieldMap(ParameterFile& file, std::string key, const DataLayout& layout) : key_(std::move(key)) {
    using enum FieldSource::Kind;
    const std::size_t most = layout.names.size() + DataFile().further.size();
    for (const std::string& item : split(file.word(key_).value_or(""), ',')) {
      const std::string word = lower(trim(item));
      const double number = parse_number(word).value_or(0);
      if (number >= 1 && number < 1e6 && number == std::floor(number)) {
        sources.push_back({column, static_cast<std::size_t>(number) - 1});
      } else if (word == "onecount" || word == "generatedid") {
        sources.push_back({word == "onecount" ? one_count : generated_id});
      } else if (word == "shapex" || word == "shapey") {
        sources.push_back({shape});
      } else if (word == "unspecifiedpopdate" || word == "unspecifiedpopulationdate") {
        sources.push_back({no_date});
      } else if (!word.empty()) {
        file.refuse(key_,
                    "a list of column numbers from 1, oneCount, generatedId, "
                    "unspecifiedPopDate, shapeX and shapeY");
      }
    }
    stated = !sources.empty();
    if (stated && sources.size() < layout.names.size()) {
      file.refuse(key_, "a source for each of " + join(layout.names));
    }
    while (!stated && sources.size() < most) sources.push_back({column, sources.size()});
    if (sources.size() > most) sources.resize(most);
  }

  const std::string& key() const { return key_; }
  std::size_t count(FieldSource::Kind kind) const {
    return std::ranges::count(sources, kind, &FieldSource::kind);
  }
  /// How many of a line's columns are looked at.
  std::size_t reach() const {
    return std::ranges::max(sources, {}, &FieldSource::column).column + 1;
  }

  /// The fields of the record with this number, from 1. `cell` gives the text of a column.
  template <typename CellText>
  Fields apply(std::size_t record, const CellText& cell) const {
    using enum FieldSource::Kind;
    Fields fields;
    for (const FieldSource& source : sources) {
      fields.push_back(source.kind == column         ? cell(source.column)
                       : source.kind == one_count    ? "1"
                       : source.kind == generated_id ? fmt::format("location{}", record)
                                                     : "unspecified");
    }
    while (!fields.empty() && fields.back().empty()) fields.pop_back();
    return fields;
  }

  std::vector<FieldSource> sources;
  bool stated = false;

 private:
  std::string key_;
};

void add_record(Fields fields, DataFile& data) {
  const std::size_t named = data.table.columns.size();
  fields.resize(named + data.further.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    (i < named ? data.table.columns[i] : data.further.at(i - named)).push(std::move(fields[i]));
  }
}

/// Splits lines of text. The separator ' ' stands for any run of spaces and tabs.
struct LineFormat {
  char separator = ' ';
  char quote = '"';

  Fields cells(std::string_view line, std::size_t most) const {
    const std::string_view ends = separator == ' ' ? " \t\v\f" : std::string_view(&separator, 1);
    const std::string_view padding = separator == '\t' ? " " : " \t\v\f";
    Fields found;
    for (std::size_t at = 0; found.size() < most; ++at) {
      at = line.find_first_not_of(padding, at);
      if (at == std::string_view::npos) break;
      std::string cell;
      // A doubled quote within quotes stands for one.
      for (bool first = true; at < line.size() && line[at] == quote; first = false) {
        const std::size_t closing = line.find(quote, at + 1);
        if (closing == std::string_view::npos) break;
        if (!first) cell += quote;
        cell += line.substr(at + 1, closing - at - 1);
        at = closing + 1;
      }
      const std::size_t end = std::min(line.find_first_of(ends, at), line.size());
      found.emplace_back(trim(cell.append(line.substr(at, end - at))));
      at = end;
    }
    return found;
  }
};

std::string with_point(std::string number) {
  std::ranges::replace(number, ',', '.');
  return number;
}

class TextSource {
 public:
  TextSource(const DataLayout& layout, const FieldMap& map, const tables::Request& request)
      : layout_(layout), map_(map), request_(request) {}

  void read(ParameterFile& file, const std::string& key, DataFile& data) {
    tables::Decoded decoded =
        tables::decode(read_file(request_.name, request_.options.limits.bytes), request_);
    if (decoded.text.find('\n') == std::string::npos)
      std::ranges::replace(decoded.text, '\r', '\n');
    lines_ = split(decoded.text, '\n');
    const std::size_t first = file.whole(key + "-SourceSkip", 0, {0, 1e9}) +
                              (file.flag(key + "-SourceFirstRowHeader") ? 1 : 0);
    LineFormat format{character(file, key + "-SourceDelimiter", ' '),
                      character(file, key + "-SourceGrouper", '"')};
    if (format.separator == ' ') format.separator = likeliest_separator(format, first);
    bool at_start = true;
    std::vector<std::string> totals;
    for (std::size_t line = first; line < lines_.size(); ++line) {
      std::optional<Fields> fields = fields_of(line, format, data.table.rows() + 1);
      if (!fields) continue;
      if (std::exchange(at_start, false) && is_header(*fields)) {
        request_.warn(fmt::format("line {} is taken as a header, and skipped", line + 1));
        continue;
      }
      if (fields->size() < layout_.names.size() || fields->front().empty()) {
        throw InputError("{}, line {}: \"{}\" should have the fields {}{}", request_.name, line + 1,
                         shortened(trim(lines_[line]), 60), join(layout_.names),
                         map_.stated ? ", as in " + file.setting(map_.key()) : "");
      }
      if (tables::total_word(fields->front()) >= tables::TotalWord::total) {
        totals.push_back(std::to_string(line + 1));
        continue;
      }
      // No angle has thousands, so a comma in one is its decimal mark.
      if (layout_.names.back() == "lon") {
        for (const std::size_t i : {1, 2}) (*fields)[i] = with_point((*fields)[i]);
      }
      add_record(std::move(*fields), data);
      data.table.lines.push_back(line + 1);
    }
    if (!totals.empty()) request_.warn("skipped the total on line " + join_some(totals));
    if (decoded.assumed) tables::report_assumed_encoding(data.table, request_);
  }

 private:
  static char character(ParameterFile& file, const std::string& key, char fallback) {
    const std::string text = file.text(key).value_or(std::string(1, fallback));
    if (text == "\\t") return '\t';
    if (text.size() != 1) file.refuse(key, "one character");
    return text.front();
  }

  /// Nothing for a blank line.
  std::optional<Fields> fields_of(std::size_t line, LineFormat format, std::size_t record) const {
    const std::string_view text = lines_[line];
    const std::string blank{' ', '\t', '\r', format.separator};
    if (text.find_first_not_of(blank) == std::string_view::npos) return std::nullopt;
    const Fields cells =
        format.cells(text.substr(0, text.find_last_not_of('\r') + 1), map_.reach());
    return map_.apply(record, [&](std::size_t i) { return i < cells.size() ? cells[i] : ""; });
  }

  /// Users also give CSV files, and names with spaces between tabs, with no word of it.
  char likeliest_separator(LineFormat format, std::size_t first) const {
    constexpr std::size_t sample = 50;
    const std::size_t needed = layout_.names.size();
    char best = ' ';
    int best_score = 0;
    for (const char separator : {'\t', ' ', ',', ';', '|'}) {
      format.separator = separator;
      int score = 0;
      for (std::size_t line = first; line < std::min(lines_.size(), first + sample); ++line) {
        const Fields fields = fields_of(line, format, 1).value_or(Fields{});
        if (fields.size() < needed || !parse_number(with_point(fields[needed - 1]))) continue;
        score += fields.size() <= needed + (layout_.dated ? 1 : 0) ? 2 : 1;
      }
      if (score > best_score) std::tie(best, best_score) = std::pair(separator, score);
    }
    // One line with spaces for tabs, however late, shows that tabs are not the rule.
    const auto lacks_tabs = [&](const std::string& line) {
      return !trim(line).empty() && LineFormat{'\t'}.cells(line, map_.reach()).size() <
                                        (map_.stated ? map_.reach() : needed);
    };
    const bool mixed =
        best == '\t' && std::any_of(lines_.begin() + first, lines_.end(), lacks_tabs);
    return mixed ? ' ' : best;
  }

  /// A word, other than one for a missing value, stands where a number must.
  bool is_header(const Fields& fields) const {
    if (fields.size() < layout_.names.size()) return false;
    const std::string word = lower(fields[layout_.names.size() - 1]);
    return !word.empty() && !parse_number(split(word, ' ').back()) &&
           (std::isalpha(static_cast<unsigned char>(word.front())) != 0) &&
           !std::set<std::string>{"na", "n/a", "nan", "null", "inf"}.contains(word);
  }

  const DataLayout& layout_;
  const FieldMap& map_;
  const tables::Request& request_;
  std::vector<std::string> lines_;
};

void read_shape_source(ParameterFile& file, const FieldMap& map, const tables::Request& request,
                       DataFile& data) {
  const bool with_points = map.count(FieldSource::Kind::shape) > 0;
  const Shapes shapes = read_shapes(request.name, with_points, request.options);
  const std::vector<Column>& columns = shapes.attributes.columns;
  if (map.stated && map.reach() > columns.size()) {
    file.refuse(map.key(), fmt::format("among the {} fields of {}", columns.size(), request.name));
  }
  if (!map.stated && columns.size() < data.table.columns.size()) {
    throw InputError("{} should have the fields {}", request.name, join(data.table.names()));
  }
  const bool in_degrees = data.table.find("lat") != nullptr;
  if (with_points && in_degrees && shapes.points.on_plane) {
    throw InputError("{} is projected, so the .prm file should have CoordinatesType=0",
                     request.name);
  }
  // SaTScan's own shapeX is the latitude, so their order says nothing.
  const Column first{.numbers = in_degrees ? shapes.points.y : shapes.points.x};
  const Column second{.numbers = in_degrees ? shapes.points.x : shapes.points.y};
  for (std::size_t row = 0; row < shapes.attributes.rows(); ++row) {
    Fields fields = map.apply(
        row + 1, [&](std::size_t i) { return i < columns.size() ? columns[i].text(row) : ""; });
    if (with_points) {
      fields.at(1) = first.text(row);
      fields.at(2) = second.text(row);
    }
    add_record(std::move(fields), data);
  }
  data.plane_unit_km = shapes.points.unit_km;
}

}  // namespace

void accept_data_keys(ParameterFile& file, const std::string& key) {
  file.text(key);
  // The last four describe a UTM zone; points on a plane are never taken for degrees.
  for (const char* detail : {"Type", "FieldMap", "Delimiter", "Grouper", "Skip", "FirstRowHeader",
                             "LinelistFieldMap", "Hemisphere", "Zone", "Northing", "Easting"}) {
    file.text(fmt::format("{}-Source{}", key, detail));
  }
}

DataFile read_data_file(ParameterFile& file, std::string_view key, const DataLayout& layout,
                        const ReadOptions& options) {
  const std::string name(key);
  const tables::Request request{file.file(key, *options.warnings), options};
  const FieldMap map(file, name + "-SourceFieldMap", layout);
  DataFile data{Table(layout.names)};
  data.table.source = request.name;
  const bool is_text =
      file.whole(name + "-SourceType", lower(request.name).ends_with(".dbf") ? 1 : 0, {0, 2}) == 0;
  if (const std::size_t shapes = map.count(FieldSource::Kind::shape); shapes > 0) {
    if (is_text || key != "CoordinatesFile" || shapes != 2 ||
        map.sources[1].kind != FieldSource::Kind::shape ||
        map.sources[2].kind != FieldSource::Kind::shape) {
      file.refuse(map.key(),
                  "without shapeX and shapeY, unless they are a shapefile's coordinates");
    }
  }
  if (is_text) {
    TextSource(layout, map, request).read(file, name, data);
  } else {
    read_shape_source(file, map, request, data);
  }
  if (data.table.rows() == 0) request.warn("it has no lines of data");
  return data;
}

}  // namespace epitie::scan
