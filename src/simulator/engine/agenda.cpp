#include "simulator/engine/agenda.hpp"

#include <algorithm>
#include <numeric>

namespace epitie {
namespace {

constexpr std::size_t usual_page = 128;

}  // namespace

Agenda::Agenda(double horizon, double expected)
    : horizon_(horizon),
      pages_(static_cast<std::size_t>(std::clamp(expected / usual_page, 64.0, 8192.0)) + 2) {
  pages_per_year_ = static_cast<double>(pages_.size() - 2) / horizon;
}

/// A page holds only exits for most of its life, and fills up in its last years.
void Agenda::extend(std::vector<Event>& page) {
  page.reserve(page.empty() ? usual_page / 2 + usual_page / 4
                            : page.size() + std::max(usual_page + usual_page / 2, page.size() / 2));
}

void Agenda::add_late(Event event) {
  // Many are due within the next few events, and then cost less to insert than the heap would.
  constexpr std::size_t few = 12;
  if (sorted_.size() < few || Later()(sorted_[sorted_.size() - few], event)) {
    std::size_t place = sorted_.size();
    sorted_.push_back(event);
    for (; place > 0 && Later()(event, sorted_[place - 1]); --place)
      sorted_[place] = sorted_[place - 1];
    sorted_[place] = event;
    return;
  }
  late_.push_back(event);
  std::push_heap(late_.begin(), late_.end(), Later());
}

Event Agenda::pop_late() {
  std::pop_heap(late_.begin(), late_.end(), Later());
  const Event event = late_.back();
  late_.pop_back();
  return event;
}

/// Dealing events into narrow spans of time leaves them nearly in order, with few comparisons to
/// mispredict.
void Agenda::open_next_page() {
  while (pages_[++open_page_].empty()) {
  }
  const std::vector<Event> page = std::move(pages_[open_page_]);
  filed_ -= page.size();
  const auto spans = static_cast<std::int64_t>(3 * page.size());
  const auto span_of = [&](const Event& event) {
    const double left = static_cast<double>(open_page_ + 1) - event.time * pages_per_year_;
    return std::min(static_cast<std::int64_t>(left * static_cast<double>(spans)), spans);
  };
  places_.assign(spans + 1, 0);
  std::uint32_t fullest = 0;
  for (const Event& event : page) fullest = std::max(fullest, ++places_[span_of(event)]);
  std::partial_sum(places_.begin(), places_.end(), places_.begin());
  sorted_.resize(page.size());
  for (const Event& event : page) sorted_[--places_[span_of(event)]] = event;
  if (fullest > 16) return std::sort(sorted_.begin(), sorted_.end(), Later());
  for (std::size_t next = 1; next < sorted_.size(); ++next) {
    for (std::size_t i = next; i > 0 && Later()(sorted_[i], sorted_[i - 1]); --i) {
      std::swap(sorted_[i], sorted_[i - 1]);
    }
  }
}

}  // namespace epitie
