#pragma once

#include <optional>
#include <span>

#include "simulator/engine/request.hpp"

namespace epitie {

/// Years in which a request was missed, and the sums over them.
struct Miss {
  std::size_t first = 0, last = 0;
  Request::Entry sum;
};

/// Looks through single years and stretches of them for one in which less (`sign` -1) or more (+1)
/// was realised than asked, by more than the terms' tolerance and sampling error together.
/// `comparisons` is the number of years in all the requests that are looked through.
std::optional<Miss> find_miss(std::span<const Request::Entry> years, const Request::Terms& terms,
                              Request::Warn when, double sign, double comparisons);

}  // namespace epitie
