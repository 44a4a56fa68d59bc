#pragma once

#include <string>

#include "core/random.hpp"

namespace epitie::test {

/// The bytes with a few changed, cut out or repeated, for fuzzing a parser.
inline std::string mutated(std::string bytes, Random& random) {
  for (std::uint64_t edits = 1 + random.below(3); edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random.below(bytes.size());
    const std::size_t from = random.below(bytes.size());
    const std::uint64_t kind = random.below(4);
    if (kind == 0) bytes[at] = static_cast<char>(random.below(256));
    if (kind == 1) bytes[at] = static_cast<char>('0' + random.below(10));
    if (kind == 2) bytes.erase(at, 1 + random.below(4));
    if (kind == 3) bytes.insert(at, bytes.substr(from, 1 + random.below(8)));
  }
  return bytes;
}

}  // namespace epitie::test
