#include "simulator/demography/inheritance.hpp"

namespace epitie {

Inheritance read_inheritance(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("population").section("inherit");
  if (!in.has("")) return {};
  const auto flag = [&](std::string_view key, std::string_view help) {
    const bool inherited = in.flag({.key = key, .fallback = false, .help = help});
    in.require(!inherited || inputs.population->turnover == Population::Turnover::constant, key,
               "needs population.turnover = \"constant\", so that each entrant replaces someone");
    return inherited;
  };
  return {flag("attributes", "A replacement has the attributes of the person who left"),
          flag("circumcision", "A replacement is circumcised if the man who left was"),
          flag("allowance", "A replacement has the allowance of partners of the person who left")};
}

}  // namespace epitie
