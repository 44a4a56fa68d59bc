#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace epitie::scan {

/// Finds a file that was named on another machine, such as C:/study/data/a.cas. The longest ending
/// of that path is taken that is in `folder`, or with its own folder beside `folder`. Letter case
/// may differ, as on Windows.
std::optional<std::string> find_moved_file(const std::string& stated,
                                           const std::filesystem::path& folder);

}  // namespace epitie::scan
