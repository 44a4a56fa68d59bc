#include <algorithm>
#include <array>

#include "io/scenario/changes.hpp"
#include "models/simulator/notices/notices.hpp"

namespace epitie {
namespace {

struct Priced {
  std::string_view table;
  std::string_view price;
};

/// Narrower tables first.
constexpr std::array<Priced, 6> priced_tables{{{"prep.long_acting", "long_acting_prep"},
                                               {"prep", "prep"},
                                               {"circumcision.adults", "circumcision"},
                                               {"cascade.testing_rate", "test"},
                                               {"cascade", "art"},
                                               {"art", "art"}}};

/// The key of `[costs]` that would pay for a change in this one, if any would.
std::optional<std::string_view> price_for(const std::string& key) {
  for (const Priced& each : priced_tables) {
    if (lies_under(key, each.table)) return each.price;
  }
  const bool is_a_programme = lies_under(key, "network") || lies_under(key, "commercial_sex") ||
                              lies_under(key, "trial") || key == "acts.rate" ||
                              key == "circumcision.coverage" ||
                              key.find(".treatment.") != std::string::npos;
  return is_a_programme ? std::optional<std::string_view>("other") : std::nullopt;
}

bool has_price(const Plan& plan, std::string_view price) {
  const Value* given = plan.scenario.find(fmt::format("costs.{}", price));
  return given != nullptr && *given != Value("none");
}

}  // namespace

void warn_of_missing_prices(const Plan& alternative, const std::vector<std::string>& changed_keys,
                            std::vector<std::string>& warnings) {
  std::vector<std::string_view> named;
  for (const std::string& key : changed_keys) {
    const std::optional<std::string_view> price = price_for(key);
    if (!price || has_price(alternative, *price) || std::ranges::count(named, *price) > 0) continue;
    named.push_back(*price);
    warnings.push_back(fmt::format(
        "costs.{0} is not given, so this alternative's change in {1} is counted as free. Give {2}, "
        "or 0 if it is free",
        *price, key,
        *price == "other" ? "its yearly cost as costs.other in the alternative" : "the price"));
  }
}

}  // namespace epitie
