#pragma once

#include <optional>
#include <vector>

#include "simulator/engine/request.hpp"

namespace epitie {

/// A `Request` as a run keeps it. It holds all that judging needs, since the runs of one scenario
/// may have had different plans.
struct RequestRecord {
  Request::Terms terms;
  int first_year = 0;
  std::size_t years = 0;
  std::vector<Request::Entry> entries;  ///< by row, and then year; infinite variance if excused

  /// In single precision, which halves what a large study holds and saves.
  Workings::List packed() const;
  /// Nothing for another writer's list.
  static std::optional<RequestRecord> unpacked(const Workings::List& list);
};

}  // namespace epitie
