#include "simulator/engine/request.hpp"

#include <algorithm>

#include "simulator/engine/run/request_record.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

int calendar_year(double time) { return static_cast<int>(time + 1e-9); }

std::size_t year_of_run(const World& world) {
  return calendar_year(world.start_year + world.now) - calendar_year(world.start_year);
}

void add_entry(Request::Entry& sum, const Request::Entry& more) {
  sum.weight += more.weight;
  sum.asked += more.asked;
  sum.realised += more.realised;
  sum.variance += more.variance;
}

}  // namespace

Request::Terms Request::terms_for(const Varying& varying, Kind kind) {
  Terms terms{.key = varying.key, .kind = kind};
  bool is_grouped = false;
  for (std::size_t part = 0; part < varying.parts.size(); ++part) {
    const std::size_t labelled = labelled_part(varying, part);
    is_grouped = is_grouped || labelled + 1 < varying.parts.size();
    terms.rows.push_back({varying.parts[labelled].name});
  }
  if (!is_grouped) terms.rows.assign(terms.rows.size(), {"all"});
  if (kind == Kind::share) {
    terms.least = 0.002;
    terms.most = 0.03;
  }
  return terms;
}

std::size_t Request::labelled_part(const Varying& varying, std::size_t part) {
  const Varying::Part& own = varying.parts[part];
  if (std::ranges::count(varying.statements, own.group, &Varying::Statement::group) > 0)
    return part;
  for (std::size_t wider = part + 1; wider < varying.parts.size(); ++wider) {
    const Varying::Part& other = varying.parts[wider];
    if (other.now == own.now && other.group.includes(own.group))
      return labelled_part(varying, wider);
  }
  return part;
}

void Request::begin_step(const World& world) { year_ = year_of_run(world); }

void Request::add(const World& world, std::size_t row, const Entry& entry) {
  const std::size_t year = year_ ? *year_ : year_of_run(world);
  if (rows_.size() <= row) {
    rows_.resize(row + 1);
    first_year_ = calendar_year(world.start_year);
  }
  if (rows_[row].size() <= year) rows_[row].resize(year + 1);
  add_entry(rows_[row][year], entry);
}

void Request::hold(const World& world, std::size_t row, double asked, double people, double have,
                   double years) {
  // Places are whole, so a programme that works is still out by a person or two.
  constexpr double variance = 4;
  if (people == 0) return;
  add(world, row, {people * years, asked * people * years, have * years, variance * years});
}

[[gnu::flatten]] void Request::count(const World& world, std::size_t row) {
  add(world, row, {.realised = 1});
}

[[gnu::flatten]] void Request::draw(const World& world, VaryingId share, PersonId person,
                                    bool happened) {
  const Varying& varying = world.values[share];
  const std::size_t part = varying.parts.size() == 1 ? 0 : varying.part_of(world.traits(person));
  const double asked = varying.parts[part].now;
  add(world, part, {1, asked, happened ? 1.0 : 0.0, asked * (1 - asked)});
}

void Request::finish(Run& run, const Terms& terms) const {
  RequestRecord record{.terms = terms, .first_year = first_year_};
  record.terms.rows.clear();
  for (const std::vector<Entry>& row : rows_) record.years = std::max(record.years, row.size());
  bool all_zero = terms.kind != Kind::level;
  for (std::size_t row = 0; row < std::min(rows_.size(), terms.rows.size()); ++row) {
    if (rows_[row].empty()) continue;
    std::vector<Row>& named = record.terms.rows;
    const auto place = static_cast<std::size_t>(
        std::ranges::find(named, terms.rows[row].group, &Row::group) - named.begin());
    if (place == named.size()) named.push_back(terms.rows[row]);
    record.entries.resize(named.size() * record.years);
    for (std::size_t year = 0; year < rows_[row].size(); ++year) {
      Entry entry = rows_[row][year];
      if (terms.rows[row].excused && entry.weight > 0) entry.variance = infinity;
      all_zero = all_zero && entry.asked == 0 && entry.realised == 0;
      add_entry(record.entries[place * record.years + year], entry);
    }
  }
  if (!all_zero && !record.entries.empty()) run.workings.lists.push_back(record.packed());
}

bool Yearly::is_due(const World& world, double step_years) {
  const double time = world.start_year + world.now;
  const int year = calendar_year(time);
  if (year == done_ || time + step_years <= year + 0.5) return false;
  done_ = year;
  return true;
}

}  // namespace epitie
