#pragma once

#include <string>
#include <string_view>

namespace epitie {

/// Where, inside a result folder, the files that its scenario names are kept.
inline constexpr std::string_view inputs_folder = "scenario-inputs/";

/// An input file as a result folder keeps it.
struct InputCopy {
  std::string source;  ///< the absolute path that it was read from
  std::string name;    ///< its path from the result folder
  std::string content;
};

/// A command or a message with each absolute path cut to its file's name.
std::string without_folders(std::string_view text);

}  // namespace epitie
