#include "interviewer.hpp"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>

namespace epitie::test {
namespace {

/// Each person's ties of the past year, the latest to end first.
std::vector<std::vector<History::Tie>> recent_ties(const History& history) {
  std::vector<History::Tie> ties = history.ties;
  std::erase_if(ties, [&](const History::Tie& tie) { return tie.end < history.now - 1; });
  // Nobody knows when an ongoing tie will end, so those stay in their order.
  std::stable_sort(ties.begin(), ties.end(), [&](const auto& a, const auto& b) {
    return std::min(a.end, history.now) > std::min(b.end, history.now);
  });
  std::vector<std::vector<History::Tie>> own(history.people.size());
  for (const History::Tie& tie : ties) {
    own[tie.man].push_back(tie);
    own[tie.woman].push_back(tie);
  }
  return own;
}

double degree_at(const std::vector<History::Tie>& ties, double time) {
  return static_cast<double>(std::count_if(ties.begin(), ties.end(), [&](const auto& tie) {
    return tie.start <= time && time < tie.end;
  }));
}

}  // namespace

History invented_history(const PairingRules& rules, Random& random) {
  History history{.now = 10 * rules.duration};
  const std::size_t men = rules.people / 2;
  for (std::size_t i = 0; i < rules.people; ++i) {
    history.people.push_back({i < men, history.now - 25 - 20 * random.uniform()});
  }
  std::vector<std::vector<History::Tie>> own(rules.people);
  const double wait = 1 / (rules.offers_per_year * static_cast<double>(men));
  double time = 0;
  while ((time += wait * random.exponential()) < history.now) {
    const History::Tie tie{random.below(men), men + random.below(men), time,
                           time + rules.duration * random.exponential()};
    const double hers = degree_at(own[tie.woman], time);
    if (std::max(hers, degree_at(own[tie.man], time)) >= rules.max_degree) continue;
    if (hers > 0 && random.chance(rules.decline)) continue;
    for (auto* list : {&own[tie.man], &own[tie.woman], &history.ties}) list->push_back(tie);
  }
  return history;
}

Questionnaire interview(const History& history, double share, bool asks_ongoing, Random& random) {
  Questionnaire answers;
  answers.partnerships =
      Table({"id", "start_days_ago", "last_sex_days_ago", "partner_age", "ongoing"});
  const auto age = [&](std::size_t i) { return std::floor(history.now - history.people[i].birth); };
  const auto days_ago = [&](double time) { return 365 * std::max(0.0, history.now - time); };
  const std::vector<std::vector<History::Tie>> own = recent_ties(history);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (!history.people[i].present || !random.chance(share)) continue;
    const auto id = static_cast<double>(i);
    answers.respondents.add_row({id, history.people[i].male ? "M" : "F", age(i)});
    for (std::size_t rank = 0; rank < std::min<std::size_t>(3, own[i].size()); ++rank) {
      const History::Tie& tie = own[i][rank];
      answers.partnerships.add_row({id, days_ago(tie.start), days_ago(tie.end),
                                    age(tie.man == i ? tie.woman : tie.man),
                                    tie.end > history.now ? 1.0 : 0.0});
    }
  }
  if (!asks_ongoing) answers.partnerships.columns.pop_back();
  return answers;
}

Table act_calendar(const History& history, double dilution, Random& random) {
  Table calendar({"id", "month", "sex", "degree", "duration", "acts", "unprotected_acts"});
  const std::vector<std::vector<History::Tie>> own = recent_ties(history);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (!history.people[i].present) continue;
    const double habit = std::exp(boost::random::normal_distribution(-0.125, 0.5)(random));
    for (int month = 1; month <= 12; ++month) {
      const double time = history.now - (12.5 - month) / 12;
      double mean = 0;
      double longest = 0;
      for (const History::Tie& tie : own[i]) {
        if (tie.start > time || tie.end <= time) continue;
        const double busier =
            std::max(degree_at(own[tie.man], time), degree_at(own[tie.woman], time));
        mean += 4 * std::pow(busier, -dilution);
        longest = std::max(longest, time - tie.start);
      }
      mean *= habit * std::pow(0.99, longest) * boost::random::gamma_distribution(5.0, 0.2)(random);
      const int acts = mean > 0 ? boost::random::poisson_distribution(mean)(random) : 0;
      calendar.add_row({static_cast<double>(i + 1), 1.0 * month, history.people[i].male ? "M" : "F",
                        degree_at(own[i], time), std::round(10 * longest) / 10, 1.0 * acts,
                        1.0 * boost::random::binomial_distribution(acts, 0.9)(random)});
    }
  }
  return calendar;
}

}  // namespace epitie::test
