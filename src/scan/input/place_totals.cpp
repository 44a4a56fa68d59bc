#include "scan/input/place_totals.hpp"

#include <algorithm>
#include <unordered_map>

namespace epitie::scan {

std::vector<std::size_t> totals_within_places(const std::vector<std::string>& ids,
                                              const std::vector<std::optional<Tally>>& tallies) {
  struct PlaceSum {
    Tally sum;
    std::size_t rows = 0;  ///< with anyone in them
  };
  std::unordered_map<std::string_view, PlaceSum> places;
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const Tally tally = tallies[row].value_or(Tally{});
    PlaceSum& place = places[ids[row]];
    place.sum = {place.sum.people + tally.people, place.sum.cases + tally.cases};
    place.rows += tally.people > 0 ? 1 : 0;
  }
  std::vector<std::size_t> totals;
  std::size_t telling = 0;  // two equal rows are no sign of a total
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const Tally tally = tallies[row].value_or(Tally{});
    PlaceSum& place = places.at(ids[row]);
    if (tally.people == 0 || 2 * tally.people != place.sum.people ||
        2 * tally.cases != place.sum.cases) {
      continue;
    }
    totals.push_back(row);
    telling += place.rows > 2 ? 1 : 0;
    place.sum = {};
  }
  const auto divided = static_cast<std::size_t>(
      std::ranges::count_if(places, [](const auto& place) { return place.second.rows > 2; }));
  return telling > 1 && 3 * telling > 2 * divided ? totals : std::vector<std::size_t>();
}

}  // namespace epitie::scan
