#include "simulator/outcomes/reach.hpp"

namespace epitie {

Reach::Reach(const Network& network, const std::vector<PersonId>& sources)
    : sizes_(sources.size()) {
  for (std::size_t i = 0; i < sources.size(); ++i) spread(network, sources[i], Sources().set(i));
}

void Reach::tie_formed(const Network& network, const Tie& tie) {
  const Sources either = reached_.get(tie.first) | reached_.get(tie.second);
  spread(network, tie.first, either);
  spread(network, tie.second, either);
}

void Reach::spread(const Network& network, PersonId from, Sources sources) {
  for (std::vector<PersonId> waiting{from}; !waiting.empty();) {
    const PersonId person = waiting.back();
    waiting.pop_back();
    const Sources gained = sources & ~reached_[person];
    if (gained.none()) continue;
    reached_[person] |= gained;
    for (std::size_t i = 0; i < sizes_.size(); ++i) sizes_[i] += gained[i] ? 1 : 0;
    network.for_each_tie_of(person,
                            [&](const Tie& tie) { waiting.push_back(tie.partner_of(person)); });
  }
}

std::vector<std::size_t> component_sizes(const Network& network, const People& people) {
  std::vector<std::size_t> sizes;
  std::vector<bool> seen(people.slots());
  std::vector<PersonId> waiting;
  people.for_each([&](PersonId first) {
    if (seen[first]) return;
    sizes.push_back(0);
    for (waiting = {first}; !waiting.empty();) {
      const PersonId person = waiting.back();
      waiting.pop_back();
      if (seen[person]) continue;
      seen[person] = true;
      ++sizes.back();
      network.for_each_tie_of(person,
                              [&](const Tie& tie) { waiting.push_back(tie.partner_of(person)); });
    }
  });
  return sizes;
}

}  // namespace epitie
