#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/results.hpp"

namespace epitie {

/// The bundle made from web/: report.html, explorer.html and countries.json.
const std::map<std::string_view, std::string_view>& web_files();

namespace report {

/// One page that draws the results, and needs no other file and no network.
std::string page(const Results& results);

/// Results as the pages read them (web/src/results.ts), safe to stand inside a script element.
/// Tables are cut to a size that a page can carry.
std::string to_json(const Results& results);

}  // namespace report
}  // namespace epitie
