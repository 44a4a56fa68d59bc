#include "scan/satscan/moved_file.hpp"

#include <span>
#include <vector>

#include "core/text.hpp"

namespace epitie::scan {
namespace {

std::optional<std::string> follow_in_any_case(std::filesystem::path path,
                                              std::span<const std::string> names) {
  std::error_code unreadable;
  for (const std::string& name : names) {
    if (std::filesystem::exists(path / name, unreadable)) {
      path /= name;
      continue;
    }
    std::vector<std::filesystem::path> alike;
    for (const auto& entry :
         std::filesystem::directory_iterator(path.empty() ? "." : path, unreadable)) {
      if (lower(entry.path().filename().string()) == lower(name)) {
        alike.push_back(entry.path().filename());
      }
    }
    if (alike.size() != 1) return std::nullopt;
    path /= alike.front();
  }
  if (!std::filesystem::is_regular_file(path, unreadable)) return std::nullopt;
  return path.string();
}

}  // namespace

std::optional<std::string> find_moved_file(const std::string& stated,
                                           const std::filesystem::path& folder) {
  std::vector<std::string> names = split(stated, '/');
  std::erase(names, "");
  std::erase(names, ".");
  // What is in the folder comes first: a neighbour may hold an older copy of the study.
  for (const bool beside : {false, true}) {
    for (std::span<const std::string> ending = names; ending.size() > (beside ? 1 : 0);
         ending = ending.subspan(1)) {
      if (auto found = follow_in_any_case(beside ? folder / ".." : folder, ending)) return found;
    }
  }
  return std::nullopt;
}

}  // namespace epitie::scan
