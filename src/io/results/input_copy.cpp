#include "io/results/input_copy.hpp"

#include <filesystem>

namespace epitie {
namespace {

/// How much of `text`, which starts with a slash, names folders. Their names may hold spaces.
std::size_t length_of_folders(std::string_view text) {
  const std::size_t in_word = text.substr(0, text.find_first_of(" \n\"',")).rfind('/');
  std::size_t length = in_word > 0 ? in_word + 1 : 0;
  for (std::size_t end = text.find('/', 1); end != std::string_view::npos;
       end = text.find('/', end + 1)) {
    std::error_code unknown;
    if (!std::filesystem::is_directory(text.substr(0, end), unknown)) break;
    if (end >= length) length = end + 1;
  }
  return length;
}

}  // namespace

std::string without_folders(std::string_view text) {
  constexpr std::string_view before_paths = " \n\"'=([";
  std::string kept;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '/' && (i == 0 || before_paths.find(text[i - 1]) != std::string_view::npos)) {
      i += length_of_folders(text.substr(i));
    }
    if (i < text.size()) kept += text[i];
  }
  return kept;
}

}  // namespace epitie
