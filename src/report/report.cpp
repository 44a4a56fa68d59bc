#include "report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "report/abridge.hpp"

namespace epitie::report {
namespace {

using Json = nlohmann::json;

constexpr int data_format = 1;

/// Reports are passed around, so they hold no rows about single people.
constexpr std::array<std::string_view, 5> personal_tables{"changes", "participants", "people",
                                                          "ties", "transmissions"};
constexpr std::array<std::string_view, 3> shown_files{"scenario.toml", "calibrated.toml",
                                                      "boundary.geojson"};

Json number_json(double number, bool exact) {
  if (!std::isfinite(number)) return nullptr;
  if (number == std::floor(number) && std::abs(number) < 1e15) return std::llround(number);
  return exact ? number : parse_number(fmt::format("{:.6g}", number)).value_or(number);
}

/// Text is given as its distinct `levels`, and each row's place among them.
Json column_json(const Column& column, bool exact) {
  Json values = Json::array();
  if (!column.is_text) {
    for (const double number : column.numbers) values.push_back(number_json(number, exact));
    return {{"name", column.name}, {"values", std::move(values)}};
  }
  Json levels = Json::array();
  std::map<std::string_view, std::size_t> places;
  for (const std::string& text : column.texts) {
    const auto [place, is_new] = places.emplace(text, places.size());
    if (is_new) levels.push_back(text);
    values.push_back(place->second);
  }
  return {{"name", column.name}, {"levels", std::move(levels)}, {"values", std::move(values)}};
}

/// The columns that tell rows apart or place them, which rounding could run together.
std::vector<std::string> exact_columns(const Results& results) {
  const auto labels = results.facts.find("labels");
  std::vector<std::string> names = split(labels == results.facts.end() ? "" : labels->second, '\n');
  names.insert(names.end(), {"year", "lat", "lon", "x", "y"});
  return names;
}

std::string json_text(const Results& results, bool with_people) {
  Json data{{"format", data_format},   {"kind", results.kind},    {"title", results.title},
            {"facts", results.facts},  {"files", Json::object()}, {"warnings", results.warnings},
            {"tables", Json::object()}};
  const std::vector<std::string> exact = exact_columns(results);
  for (const auto& [name, whole] : results.tables) {
    Json& entry = data["tables"][name] = {{"rows", whole.rows()}, {"columns", Json::array()}};
    if (!with_people && std::ranges::count(personal_tables, name) > 0) continue;
    const Table table = abridged(results, name).value_or(Table());
    for (const Column& column : table.columns) {
      entry["columns"].push_back(column_json(column, std::ranges::count(exact, column.name) > 0));
    }
  }
  for (const auto& [name, text] : results.files) {
    if (std::ranges::count(shown_files, name) > 0) data["files"][name] = text;
  }
  // "<" occurs only inside strings, where its escape keeps a browser from seeing any tag.
  return join(split(data.dump(-1, ' ', false, Json::error_handler_t::replace), '<'), "\\u003c");
}

}  // namespace

std::string to_json(const Results& results) { return json_text(results, true); }

std::string page(const Results& results) {
  const auto element = [](std::string_view id, std::string_view json) {
    return fmt::format("<script type=\"application/json\" id=\"{}\">{}</script>\n", id, json);
  };
  std::string data = element("results", json_text(results, false));
  const auto coordinates = results.facts.find("coordinates");
  if (coordinates != results.facts.end() && coordinates->second == "degrees" &&
      !results.files.contains("boundary.geojson")) {
    data += element("countries", web_files().at("countries.json"));
  }
  constexpr std::string_view marker = "<!-- data -->";
  std::string html(web_files().at("report.html"));
  return html.replace(html.find(marker), marker.size(), data);
}

}  // namespace epitie::report
