#include "population/written/cells.hpp"

#include <algorithm>
#include <tuple>

namespace epitie {

std::vector<NamedGroup> cells_of(std::vector<NamedGroup> groups) {
  std::ranges::sort(groups, {}, &NamedGroup::name);
  std::vector<NamedGroup> cells;
  const auto add = [&](NamedGroup cell) {
    if (std::ranges::count(cells, cell.group, &NamedGroup::group) > 0) return;
    cells.push_back(std::move(cell));
  };
  for (const NamedGroup& named : groups) add(named);
  for (const NamedGroup& named : groups) {
    for (std::size_t i = 0; i < cells.size() && cells.size() <= max_cells; ++i) {
      if (!cells[i].group.overlaps(named.group)) continue;
      add({named.name + " & " + cells[i].name, cells[i].group.within(named.group)});
    }
  }
  std::vector<std::tuple<std::ptrdiff_t, std::string, std::size_t>> order;
  order.reserve(cells.size());
  for (const NamedGroup& cell : cells) {
    const auto is_inside = [&](const NamedGroup& other) {
      return cell.group.includes(other.group);
    };
    order.emplace_back(std::ranges::count_if(cells, is_inside), cell.name, order.size());
  }
  std::ranges::sort(order);
  std::vector<NamedGroup> sorted;
  sorted.reserve(cells.size());
  for (const auto& place : order) sorted.push_back(cells[std::get<2>(place)]);
  return sorted;
}

void add_everyone_else(const Vocabulary& vocabulary, Varying::Part rest,
                       std::vector<Varying::Part>& parts) {
  std::vector<Group> named;
  named.reserve(parts.size());
  for (const Varying::Part& part : parts) named.push_back(part.group);
  if (!parts.empty() && vocabulary.covered_by(named)) rest = parts.back();
  rest.name = "other";
  rest.group = {};
  parts.push_back(std::move(rest));
}

std::vector<Varying::Part> parts_by(const Varying& varying, const std::vector<NamedGroup>& cells,
                                    const Vocabulary& vocabulary) {
  std::vector<Varying::Part> parts;
  for (const NamedGroup& cell : cells) {
    const auto source = std::ranges::find_if(
        varying.parts, [&](const Varying::Part& part) { return part.group.includes(cell.group); });
    Varying::Part& part = parts.emplace_back(*source);
    part.name = cell.name;
    part.group = cell.group;
    if (source + 1 != varying.parts.end()) continue;
    part.named = false;
    for (Schedule::Stretch& stretch : part.schedule.stretches) stretch.named = false;
  }
  add_everyone_else(vocabulary, varying.parts.back(), parts);
  return parts;
}

}  // namespace epitie
