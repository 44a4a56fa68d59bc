#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "core/parameters/parameter.hpp"

namespace epitie {

struct Event {
  double time = 0;
  std::uint32_t subject = 0;  ///< a person or a tie
  std::uint32_t stamp = 0;    ///< events are never withdrawn: the owner ignores those gone stale
  std::uint16_t owner = 0;
  std::uint16_t kind = 0;
};

/// Future events in time order: a calendar queue (Brown 1988) over a run of known length.
class Agenda {
 public:
  /// Events after `horizon` are dropped. `expected` is roughly how many will come.
  Agenda(double horizon, double expected);

  void add(const Event& event) {
    if (!(event.time <= horizon_)) return;
    const auto page = static_cast<std::int64_t>(event.time * pages_per_year_);
    if (page <= open_page_) return add_late(event);
    if (pages_[page].size() == pages_[page].capacity()) extend(pages_[page]);
    __builtin_prefetch(&pages_[page].emplace_back(event) + 3);  // the next cache line
    ++filed_;
  }
  /// Infinity when nothing is left.
  double next_time() {
    if (sorted_.empty() && late_.empty() && filed_ > 0) open_next_page();
    return std::min(sorted_.empty() ? infinity : sorted_.back().time,
                    late_.empty() ? infinity : late_.front().time);
  }
  /// The event at `next_time`, which must be asked first.
  Event pop() {
    if (!late_.empty() && (sorted_.empty() || Later()(sorted_.back(), late_.front())))
      return pop_late();
    const Event event = sorted_.back();
    sorted_.pop_back();
    return event;
  }
  /// The subject of an event that is due soon, so that its memory can be fetched early.
  std::uint32_t coming_subject() const {
    return sorted_.size() < 2 ? 0 : sorted_[sorted_.size() - 2].subject;
  }

 private:
  /// A total order, so that one module's events fire alike whatever else is on the agenda.
  struct Later {
    bool operator()(const Event& a, const Event& b) const {
      if (a.time != b.time) [[likely]] {
        return a.time > b.time;
      }
      return std::tie(a.owner, a.kind, a.subject, a.stamp) >
             std::tie(b.owner, b.kind, b.subject, b.stamp);
    }
  };
  static void extend(std::vector<Event>& page);
  void add_late(Event event);
  Event pop_late();
  void open_next_page();

  double horizon_;
  double pages_per_year_;
  std::int64_t open_page_ = 0;
  std::vector<Event> sorted_;              // most of the open page, the earliest last
  std::vector<Event> late_;                // a heap of the others that were added once it was open
  std::vector<std::vector<Event>> pages_;  // in no order
  std::size_t filed_ = 0;                  // on later pages
  std::vector<std::uint32_t> places_;
};

}  // namespace epitie
