#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <vector>

namespace epitie::test {

/// A file in tests/data.
std::string test_data(const std::string& relative);
/// A file of other projects' data, which lives outside the repository.
std::string shared_data(const std::string& relative);
/// Says which data are missing if that folder of `shared_data` is absent, and is otherwise empty.
std::string lack_of_shared_data(const std::string& folder);
std::string source_file(const std::string& relative);
std::string program();

std::string slurp(const std::filesystem::path& file);

/// A new empty folder, removed with all that it holds.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::string path(const std::string& name = "") const;
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path folder_;
};

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs the built program in a folder of its own.
Finished run_program(const std::vector<std::string>& arguments);

}  // namespace epitie::test

#define SKIP_WITHOUT_SHARED_DATA(folder)                                                   \
  if (const std::string lack = ::epitie::test::lack_of_shared_data(folder); !lack.empty()) \
  GTEST_SKIP() << lack
