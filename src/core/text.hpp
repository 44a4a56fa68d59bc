#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace epitie {

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
/// As `join`, but short enough for a message: "a, b, c and 4997 more".
std::string join_some(const std::vector<std::string>& parts);
/// The text, or its start and "..." if it is longer than `most` bytes.
std::string shortened(std::string_view text, std::size_t most = 80);

/// A finite number that fills the whole text, apart from surrounding spaces.
std::optional<double> parse_number(std::string_view text);

/// The candidate that `word` is most likely a misspelling of, if any is close.
std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates);

}  // namespace epitie
