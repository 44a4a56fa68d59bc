#include "support/places.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>

namespace epitie::test {
namespace {

std::string shell_word(const std::string& word) {
  std::string result = "'";
  for (const char letter : word) result += letter == '\'' ? "'\\''" : std::string(1, letter);
  return result + "'";
}

}  // namespace

std::string test_data(const std::string& relative) { return source_file("tests/data/" + relative); }
std::string shared_data(const std::string& relative) { return EPITIE_SHARED_DATA "/" + relative; }
std::string source_file(const std::string& relative) { return EPITIE_SOURCE "/" + relative; }
std::string program() { return EPITIE_PROGRAM; }

std::string lack_of_shared_data(const std::string& folder) {
  const std::map<std::string, std::string> contents{{"scan", "SaTScan's samples and answers"},
                                                    {"statistics", "the data sets of R packages"},
                                                    {"surveys", "the DHS and NSFG survey files"}};
  // A misspelt folder throws, where it would otherwise skip its test for ever.
  const std::string& content = contents.at(folder);
  if (std::filesystem::exists(shared_data(folder))) return "";
  return "needs " + content + ", in " +
         std::filesystem::path(shared_data(folder)).lexically_normal().string();
}

std::string slurp(const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) throw std::runtime_error("cannot read " + file.string());
  std::ostringstream text;
  text << stream.rdbuf();
  return text.str();
}

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "epitie-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::path(const std::string& name) const { return folder_ / name; }

std::string Scratch::write(const std::string& name, const std::string& content) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << content;
  return path(name);
}

Finished run_program(const std::vector<std::string>& arguments) {
  const Scratch scratch;
  std::string command = "cd " + shell_word(scratch.path()) + " && " + shell_word(program());
  for (const std::string& argument : arguments) command += " " + shell_word(argument);
  const int status = std::system((command + " >out 2>err").c_str());
  return {WEXITSTATUS(status), slurp(scratch.path("out")), slurp(scratch.path("err"))};
}

}  // namespace epitie::test
