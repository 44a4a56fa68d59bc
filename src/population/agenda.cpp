#include "population/agenda.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace epitie {
namespace {

/// A total order, so that one module's events fire alike whatever else is on the agenda.
struct Later {
  bool operator()(const Event& a, const Event& b) const {
    if (a.time != b.time) return a.time > b.time;
    return std::tie(a.owner, a.kind, a.subject, a.stamp) >
           std::tie(b.owner, b.kind, b.subject, b.stamp);
  }
};

}  // namespace

Agenda::Agenda(double horizon, double expected)
    : horizon_(horizon), pages_(static_cast<std::size_t>(std::clamp(expected, 64.0, 4e6)) + 2) {
  pages_per_year_ = static_cast<double>(pages_.size() - 2) / horizon;
}

void Agenda::add_due(const Event& event) {
  due_.push_back(event);
  std::push_heap(due_.begin(), due_.end(), Later());
}

void Agenda::add(const Event& event) {
  if (!(event.time <= horizon_)) return;
  const auto page = static_cast<std::size_t>(std::max(event.time, 0.0) * pages_per_year_);
  if (page <= open_page_) {
    add_due(event);
    return;
  }
  if (spare_link_ == 0) {
    spare_link_ = static_cast<std::uint32_t>(links_.size());
    links_.emplace_back();
  }
  const std::uint32_t link = std::exchange(spare_link_, links_[spare_link_].next);
  links_[link] = {event, std::exchange(pages_[page], link)};
  ++filed_;
}

Event Agenda::pop() {
  std::pop_heap(due_.begin(), due_.end(), Later());
  const Event event = due_.back();
  due_.pop_back();
  return event;
}

void Agenda::open_next_page() {
  while (due_.empty() && filed_ > 0) {
    for (std::uint32_t link = pages_[++open_page_]; link != 0; --filed_) {
      add_due(links_[link].event);
      const std::uint32_t next = std::exchange(links_[link].next, spare_link_);
      spare_link_ = std::exchange(link, next);
    }
  }
  // Links lie scattered. Each call fetches one more of each of the next pages' first few.
  constexpr std::size_t pages_ahead = 4;
  for (std::size_t ahead = 1; ahead <= pages_ahead && open_page_ + ahead < pages_.size(); ++ahead) {
    std::uint32_t link = pages_[open_page_ + ahead];
    for (std::size_t fetched = ahead; fetched < pages_ahead; ++fetched) link = links_[link].next;
    __builtin_prefetch(&links_[link]);
  }
}

}  // namespace epitie
