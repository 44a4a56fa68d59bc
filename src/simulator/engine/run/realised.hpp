#pragma once

#include <span>

#include "core/model.hpp"

namespace epitie {

/// The table `realised` from every `Request` of a scenario's runs, and a warning for each key that
/// was missed. Runs that went on from one burn-in are not `independent`.
Results conclude_requests(std::span<const Run> runs, bool independent);

}  // namespace epitie
