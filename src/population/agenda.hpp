#pragma once

#include <cstdint>
#include <vector>

#include "core/parameter.hpp"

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

  void add(const Event& event);
  /// Infinity when nothing is left.
  double next_time() {
    if (due_.empty()) open_next_page();
    return due_.empty() ? infinity : due_.front().time;
  }
  /// The event at `next_time`, which must be asked first.
  Event pop();

 private:
  struct Link {
    Event event;
    std::uint32_t next = 0;
  };
  void add_due(const Event& event);
  void open_next_page();

  double horizon_;
  double pages_per_year_;
  std::size_t open_page_ = 0;
  std::vector<Event> due_;            // a heap of all events up to the open page
  std::vector<std::uint32_t> pages_;  // the first link of each later page, or 0
  std::vector<Link> links_{1};
  std::uint32_t spare_link_ = 0;
  std::size_t filed_ = 0;
};

}  // namespace epitie
