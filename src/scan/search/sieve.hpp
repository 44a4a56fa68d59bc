#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scan/search/likelihood.hpp"

namespace epitie::scan {

/// Replicates are stored and sieved this many at a time.
inline constexpr std::size_t block_size = 128;

template <typename Count>
struct Step {
  std::uint32_t site = 0;
  DullCounts<Count> dull;
};

/// A circle whose count in one replicate is not dull.
struct Candidate {
  std::uint32_t step = 0;
  std::uint32_t replicate = 0;  ///< within the block
  std::int32_t cases = 0;
};

/// Grows one centre's circle through `steps` in a block of replicates at once, with the widest
/// vector instructions that the processor has. `block` holds `block_size` counts for each site.
void sieve(const std::int16_t* block, std::span<const Step<std::int16_t>> steps,
           std::vector<Candidate>& found);
void sieve(const std::int32_t* block, std::span<const Step<std::int32_t>> steps,
           std::vector<Candidate>& found);

}  // namespace epitie::scan
