#include "core/text.hpp"
#include "network/term_reader.hpp"

namespace epitie {

/// `degree = { 0 = 0.3, "2-3" = { male = 0.15 }, "4+" = 0.01 }`
void read_degree(const TermReader& term) {
  const TermReader table = term.section("degree");
  for (const std::string& name : table.in.names("degrees")) {
    const bool open = name.ends_with('+');
    const std::vector<std::string> ends = split(open ? name.substr(0, name.size() - 1) : name, '-');
    const double low = parse_number(ends.front()).value_or(-1);
    const double high = open ? infinity : parse_number(ends.back()).value_or(-1);
    const double top = open ? low : high + 1;
    if (!table.in.cataloguing() && (ends.size() > (open ? 1U : 2U) || low < 0 || high < low ||
                                    top > 30 || low != std::floor(low) || top != std::floor(top))) {
      table.in.refuse(toml_key(name), "should name degrees below 30, such as 1, 2-3 or 4+");
    }
    for (TermEntry& entry :
         table.section(name).entries({.range = probability,
         .help = "Share of people with this many ties: a number, a range such as 2-3, or 4+"})) {
      term.add_share_of_people(std::move(entry), static_cast<int>(top),
                               [layer = term.layer_index, low, high](auto degrees) {
                                 return degrees[layer] >= low && degrees[layer] <= high;
                               });
    }
  }
}

}  // namespace epitie
