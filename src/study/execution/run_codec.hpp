#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/model.hpp"

namespace epitie::study {

/// Runs as bytes, with every number exact. Each item is a count and then its contents.
std::string encode_runs(const std::vector<Run>& runs);
std::vector<Run> decode_runs(std::string_view bytes);

std::string encode_texts(const std::vector<std::string>& texts);
std::vector<std::string> decode_texts(std::string_view bytes);

}  // namespace epitie::study
