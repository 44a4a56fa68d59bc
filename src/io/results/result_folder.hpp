#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/results.hpp"
#include "io/results/input_copy.hpp"
#include "platform/open_file.hpp"

namespace epitie {

struct FolderClaim {
  std::string identity;            ///< the same only for work that gives the same results
  std::vector<std::string> files;  ///< those known in advance, so that a clash is seen early
  bool overwrite = false;
  bool shared = false;  ///< one of several shards, which write only their saved runs
};

/// A folder of results, locked against other processes. A hidden list of what was written tells
/// these results from others, and from the user's own files, which are never removed.
class ResultFolder {
 public:
  /// Throws InputError if the folder is in use, or holds other results and may not be overwritten.
  ResultFolder(std::filesystem::path path, FolderClaim claim);
  ~ResultFolder();
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;

  /// What stands in the way of writing there, such as "holds other results"; empty if nothing.
  static std::string obstacle(const std::filesystem::path& path, const FolderClaim& claim);
  /// Throws what the constructor would, and leaves nothing behind.
  static void check(const std::filesystem::path& path, const FolderClaim& claim);
  /// The folder against which the scenario in a file of unfinished work is read.
  static std::filesystem::path inputs_beside(const std::filesystem::path& partial_file);
  /// The files of unfinished work in a folder. Each name is an identity, a dot, and more.
  static std::vector<std::filesystem::path> partial_files(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }
  /// Where this work keeps a file until `write` has succeeded.
  std::filesystem::path partial_file(const std::string& ending) const;
  /// Holds the inputs for `write`, and stores them with the unfinished work so that it can be
  /// moved.
  void keep_inputs(std::vector<InputCopy> copies);
  const std::vector<InputCopy>& inputs() const { return inputs_; }
  /// Adds rows to a table that is too large to hold in memory. It appears with `write`.
  void append(const std::string& name, const Table& rows);
  /// Replaces earlier results only when every new file is safely stored.
  void write(const Results& results);
  /// Ends a shared claim early, so that another process can write the results.
  void release() { lock_.reset(); }

 private:
  OpenFile& draft(const std::string& name);
  std::filesystem::path draft_path(std::string name) const;
  void remove_partial_files(bool ours) const;

  std::filesystem::path path_;
  FolderClaim claim_;
  std::unique_ptr<OpenFile> lock_;
  std::map<std::string, std::unique_ptr<OpenFile>> drafts_;
  std::vector<InputCopy> inputs_;
  bool created_ = false;
};

/// An identity that follows from the contents of finished results.
std::string identity_of(const Results& results);

}  // namespace epitie
