#include "io/tables/downloads/layout.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/column_names.hpp"

namespace epitie::downloads {
namespace {

// Each is a list of `name_key`s, in order of preference.
constexpr std::string_view place_keys =
    "country countryname countrydisplay area areaname location geonameshort entity pays pais "
    "refarea spatialdim region whoregion province district place site countrycode dhscountrycode "
    "adm0name areaid iso iso3 iso3code spatialdimvaluecode";
constexpr std::string_view indicator_keys =
    "indicator indicatorname seriesname series indname ghodisplay indicateur indicador "
    "indicatorcode seriescode indicatorid indicatorgid indcode ghocode";
constexpr std::string_view published_year_keys =
    "timeperiod period timedim dimtime yeardisplay yearcode survey surveyname surveyid enquete";
constexpr std::string_view published_value_keys =
    "datavalue obsvalue displayvalue factvaluenumeric numericvalue numeric estimate valeur valor";

/// The columns that have these keys, in the keys' order.
std::vector<const Column*> columns_keyed(const Table& table, std::string_view keys) {
  const std::vector<std::string> wanted = split(keys, ' ');
  std::multimap<std::ptrdiff_t, const Column*> by_place;
  for (const Column& column : table.columns) {
    const auto key = std::ranges::find(wanted, name_key(column.name));
    if (key != wanted.end()) by_place.emplace(key - wanted.begin(), &column);
  }
  std::vector<const Column*> found;
  found.reserve(by_place.size());
  for (const auto& entry : by_place) found.push_back(entry.second);
  return found;
}

const Column* column_keyed(const Table& table, std::string_view keys) {
  const std::vector<const Column*> found = columns_keyed(table, keys);
  return found.empty() ? nullptr : found.front();
}

/// Whether most of a column's first cells that say anything pass the test. Notes may follow them.
template <typename Test>
bool mostly(const Column& column, const Test& test) {
  constexpr int sample = 50;
  int seen = 0;
  int passed = 0;
  for (std::size_t row = 0; row < column.size() && seen < sample; ++row) {
    if (column.is_missing(row) || (column.is_text && says_nothing(column.texts[row]))) continue;
    ++seen;
    passed += test(column.text(row)) ? 1 : 0;
  }
  return 2 * passed > seen;
}

bool holds_figures(const Column& column) {
  return mostly(column, [](const std::string& cell) {
    return estimate_in(cell, '.') || estimate_in(cell, ',') || parse_quantity(cell);
  });
}

/// Such as "Area ID", or R's row names.
bool names_rows(const Column& column) {
  const std::vector<std::string> words = words_of(column.name);
  return words.empty() || column.name.starts_with("column ") || column.name.ends_with("Id") ||
         is_among(words.back(), "id code uuid m49 order");
}

/// What a header adds to that of the values, such as "lower" in "prevalence_lower".
std::optional<std::string> addition_to(const Header& values, const std::string& key) {
  std::string stem = values.whole;
  if (stem.ends_with("pct")) stem.resize(stem.size() - 3);
  for (const std::string& own : {values.whole, stem, values.bare}) {
    if (own.empty() || key.size() <= own.size()) continue;
    if (key.starts_with(own)) return key.substr(own.size());
    if (key.ends_with(own)) return key.substr(0, key.size() - own.size());
  }
  return std::nullopt;
}

/// Drops the columns that hold bounds, whether of one of the others or of no column by name.
void drop_errors(std::vector<const Column*>& columns) {
  std::unordered_set<std::string> keys;
  for (const Column* column : columns) {
    const Header header(column->name);
    keys.insert({header.whole, header.bare});
  }
  std::erase_if(columns, [&](const Column* column) {
    constexpr std::size_t longest_addition = 40;
    const std::string key = name_key(column->name);
    for (std::size_t size = 1; size < std::min(key.size(), longest_addition); ++size) {
      const std::size_t rest = key.size() - size;
      if ((keys.contains(key.substr(0, rest)) && part_named(key.substr(rest))) ||
          (keys.contains(key.substr(size)) && part_named(key.substr(0, size)))) {
        return true;
      }
    }
    return part_named(key).has_value();
  });
}

}  // namespace

const Column** Block::place_of(Part part) {
  switch (part) {
    case Part::value:
      return &value;
    case Part::low:
      return &low;
    case Part::high:
      return &high;
    case Part::sd:
      return &sd;
    case Part::interval:
      return &interval;
    case Part::footnote:
      break;
  }
  return nullptr;
}

bool has_own_name(const Column& column) {
  return is_among(lower(column.name), "outcome year sex age ages se sd low high");
}

Layout::Layout(const Table& from, const SeriesRequest& request) : table(from), roles(from) {
  find_descriptions(request);
  find_year(request);
  if (year == nullptr && request.column.empty() && table.find("value") == nullptr) {
    find_years_across();
  }
  if (across) return;
  Block& block = blocks.emplace_back(Block{&find_values(request)});
  find_errors(block);

  const bool is_published = year != nullptr && !has_own_name(*year) && !places.empty();
  if (is_published && is_from_dhs()) publisher = "DHS";
  has_usual_columns =
      block.value == table.find(request.column.empty() ? "value" : request.column) &&
      publisher.empty() && !(is_published && (!indicators.empty() || subgroup));
}

bool Layout::is_from_dhs() const {
  if (column_keyed(table, "surveyid dataid characteristiclabel") != nullptr) {
    return name_key(year->name).starts_with("survey") && !indicators.empty();
  }
  // STATcompiler names a column after its indicator, which a table typed from it seldom does.
  const bool by_survey = year->name == "Survey" || year->name == "Enqu\u00EAte";
  return by_survey && blocks.front().value != table.find("value") &&
         mostly(*year, [](const std::string& cell) {
           return std::ranges::any_of(words_of(cell), [](const std::string& word) {
             return is_among(word, "dhs mis ais eds eip eis");
           });
         });
}

void Layout::find_descriptions(const SeriesRequest& request) {
  const Column* values = request.column.empty() ? nullptr : find_named(table, request.column);
  if (values != nullptr) roles.take(*values);
  const auto in_words = [&](std::string_view keys) {
    std::vector<const Column*> found = columns_keyed(table, keys);
    std::erase_if(found, [&](const Column* each) { return each == values || !each->is_text; });
    return found;
  };
  const auto first_in_words = [&](std::string_view keys) {
    const std::vector<const Column*> found = in_words(keys);
    return found.empty() ? nullptr : found.front();
  };
  places = in_words(place_keys);
  indicators = in_words(indicator_keys);
  unit = first_in_words("unit units unitmeasure unitofmeasure factvalueuom unite unidade");
  subgroup = first_in_words("subgroup characteristic characteristiclabel caracteristique");
  breakdowns = in_words("residence dim1 dim2 dim3 dimdegurb byvariablelabel");
  if (!request.is_schedule) outcome = table.find("outcome");

  const auto column_for = [&](const char* field, const char* headers, std::string_view published) {
    const Role role{.name = field, .headers = split(headers, ' ')};
    const Column* found = table.find(field);
    if (found == nullptr) found = first_in_words(published);
    if (found == nullptr) found = roles.peek(role);
    return found == values ? nullptr : found;
  };
  sex = column_for("sex", "sex sexes gender sexe sexo", "dimsex sexdisplay");
  ages = column_for("ages", "age age_group age_groups age_band age_range age_class",
                    "dimage agegroupdisplay");
  // WHO numbers its dimensions, and only their cells say what they are.
  std::erase_if(breakdowns, [&](const Column* column) {
    if (sex == nullptr && mostly(*column, [](const std::string& cell) {
          return sex_named(cell) && !is_among(lower(cell), "total all");
        })) {
      sex = column;
    } else if (ages == nullptr && mostly(*column, [](const std::string& cell) {
                 return lower(cell).find("years") != std::string::npos;
               })) {
      ages = column;
    }
    return column == sex || column == ages;
  });
}

void Layout::find_year(const SeriesRequest& request) {
  const Role role{
      .name = "year",
      .headers = {"year", "years", "yr", "calendar year", "survey year", "annee", "ano"}};
  const auto holds_years = [](const Column* column) {
    return column != nullptr && mostly(*column, [](const std::string& cell) {
             const std::optional<Period> period = period_in(cell);
             return period && period->first >= 1900 && period->first <= 2200;
           });
  };
  year = table.find("year");
  if (year != nullptr) return;
  year = column_keyed(table, "yeardisplay surveyyear");
  if (year == nullptr) year = roles.peek(role);
  // Alone, "time" could be anything. DataBank writes it beside "Time Code".
  if (year == nullptr && table.find("time code") != nullptr) year = table.find("time");
  for (const Column* column : columns_keyed(table, published_year_keys)) {
    if (year == nullptr && holds_years(column)) year = column;
  }
  if (year != nullptr && !request.column.empty() && year == table.find(request.column)) {
    year = nullptr;
  }
}

void Layout::find_years_across() {
  std::map<std::pair<double, double>, Block> by_period;
  bool has_footnotes = false;
  for (const Column& column : table.columns) {
    const std::optional<YearHeader> header = year_header(column.name);
    if (!header) continue;
    roles.take(column);
    Block& block = by_period[{header->period.first, header->period.last}];
    block.period = header->period;
    const Column** place = block.place_of(header->part);
    has_footnotes = has_footnotes || place == nullptr;
    if (place == nullptr) continue;
    if (*place != nullptr) {
      throw InputError("{}: {} and {} are both columns for {:g}; remove one of them",
                       name_of(table), cited((*place)->name), cited(column.name),
                       block.period.first);
    }
    *place = &column;
  }
  for (const auto& entry : by_period) {
    if (entry.second.value != nullptr) blocks.push_back(entry.second);
  }
  across = !blocks.empty();
  has_bounds_across = across && blocks.front().low != nullptr;
  if (has_bounds_across && has_footnotes) publisher = "AIDSinfo";
}

bool Layout::describes_rows(const Column& column) const {
  return &column == year || &column == outcome || &column == sex || &column == ages ||
         names_rows(column) || is_among(name_key(column.name), published_year_keys) ||
         is_among(name_key(column.name), "year time surveyyear surveyyearlabel");
}

const Column& Layout::find_values(const SeriesRequest& request) {
  if (!request.column.empty()) return need_named(table, request.column);
  if (const Column* column = table.find("value")) return *column;
  const Role role{.name = "value", .remedy = "name it with `column`", .scaled = true};
  if (const Column* column = roles.peek(role)) return *column;
  if (const Column* column = column_keyed(table, published_value_keys)) return *column;
  std::vector<const Column*> candidates;
  for (const Column& column : table.columns) {
    if (!describes_rows(column) && holds_figures(column)) candidates.push_back(&column);
  }
  drop_errors(candidates);
  if (candidates.size() == 1) return *candidates.front();
  if (candidates.empty()) {
    throw InputError(
        "{} has no column \"value\", no other of numbers, and no years as headers; its columns "
        "are: {}",
        name_of(table), join_some(table.names()));
  }
  std::vector<std::string> names;
  names.reserve(candidates.size());
  for (const Column* column : candidates) names.push_back(cited(column->name));
  throw InputError("{} has no column \"value\"; choose one with {}.column: {}", name_of(table),
                   request.key, join_some(names));
}

void Layout::find_errors(Block& block) const {
  block.sd = table.find("sd") != nullptr ? table.find("sd") : table.find("se");
  block.low = table.find("low");
  block.high = table.find("high");
  const Header values(block.value->name);
  // A header that names the values goes before one that could be about any.
  for (const bool naming_values : {true, false}) {
    for (const Column& column : table.columns) {
      if (&column == block.value || describes_rows(column)) continue;
      const std::string key = name_key(column.name);
      const std::optional<std::string> added = naming_values ? addition_to(values, key) : key;
      const std::optional<Part> part = added ? part_named(*added) : std::nullopt;
      const Column** place = part ? block.place_of(*part) : nullptr;
      if (place != nullptr && *place == nullptr) *place = &column;
    }
  }
}

}  // namespace epitie::downloads
