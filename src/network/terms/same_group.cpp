#include "network/term_reader.hpp"

namespace epitie {

void read_same_group(const TermReader& term) {
  const TermReader table = term.section("same_group");
  for (const std::string& category : table.in.names("category")) {
    const std::vector<NamedGroup> levels = table.partition(category);
    for (auto& [statistic, who] :
         table.section(category).entries({.range = probability,
         .help = "Share of all ties whose ends have the same level; by group, those with both "
                 "ends in the group too"})) {
      term.add_share_of_ties(
          std::move(statistic), [levels, who = who](const Traits& one, const Traits& other) {
            for (const NamedGroup& level : levels) {
              if (!level.group.contains(one)) continue;
              return level.group.contains(other) && who.contains(one) && who.contains(other);
            }
            return false;
          });
    }
  }
}

}  // namespace epitie
