#include "models/simulator/group_exceptions.hpp"

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "simulator/engine/request.hpp"

namespace epitie {
namespace {

std::string exceptions_to(const Varying& value, const std::string& label,
                          const Vocabulary& vocabulary) {
  const auto own = std::ranges::find(value.parts, label, &Varying::Part::name);
  if (own == value.parts.end() || own->group == Group{}) return "";
  std::set<std::string> others;
  for (std::size_t part = 0; part < value.parts.size(); ++part) {
    const Group& group = value.parts[part].group;
    if (!own->group.includes(group) || !vocabulary.is_likely(group)) continue;
    others.insert(value.parts[Request::labelled_part(value, part)].name);
  }
  others.erase(label);
  return join({others.begin(), others.end()}, "; ");
}

}  // namespace

void add_group_exceptions(const Plan& plan, Table& realised) {
  Column except{
      .name = "except", .is_text = true, .texts = std::vector<std::string>(realised.rows())};
  const Column& keys = realised.column("key");
  const Column& groups = realised.column("group");
  const std::vector<double>& years = realised.numbers("year");
  for (Varying value : plan.values.all()) {
    for (std::size_t row = 0; value.parts.size() > 2 && row < realised.rows(); ++row) {
      if (keys.texts[row] != value.key) continue;
      value.move_to(years[row] + 0.5);
      except.texts[row] = exceptions_to(value, groups.texts[row], plan.network_vocabulary);
    }
  }
  realised.columns.push_back(std::move(except));
}

}  // namespace epitie
