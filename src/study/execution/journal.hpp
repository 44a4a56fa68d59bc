#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "core/version.hpp"
#include "platform/open_file.hpp"

namespace epitie::study {

/// One of `count` consecutive parts of a study's runs.
struct Shard {
  std::size_t number = 1;
  std::size_t count = 1;

  std::size_t first(std::size_t runs) const { return runs * (number - 1) / count; }
  std::size_t end(std::size_t runs) const { return runs * number / count; }
};

/// What a file of saved runs says of itself: enough for `epitie merge` to need nothing else.
struct JournalHeader {
  std::string identity;
  std::string kind;
  std::string command;
  std::string scenario;
  Shard shard;
  std::string release{version()};
  std::string streams = random_streams();

  /// Whether another build made the runs. They can be read, but never added to.
  bool is_foreign() const { return release != version() || streams != random_streams(); }
  /// Such as "epitie 0.1.0", with the streams if they are not this build's.
  std::string maker() const {
    return "epitie " + release +
           (streams == random_streams() ? "" : " with random streams " + streams);
  }
};

/// The same only for runs that may be mixed: one kind of work on one record, by one build. It does
/// not change when the input files move.
std::string work_identity(const std::string& kind, const std::string& record,
                          const TableReader& tables = {});

/// Finished runs, saved as they complete. A file is a line with the format's version, then records
/// of number, length, bytes and checksum. It counts up to its first damaged record, so a write that
/// was cut short costs only that run.
class Journal {
 public:
  Journal() = default;
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  /// Nothing if the file was cut short before its header ended.
  static std::optional<JournalHeader> header_of(const std::filesystem::path& path);
  /// Takes in the runs that another process saved.
  void include(const std::filesystem::path& path);
  /// Takes in this file's runs, locks it, and saves to it from now on.
  void open(const std::filesystem::path& path, const JournalHeader& header);

  /// These see the runs that were taken in, not those saved since.
  bool has(std::uint64_t run) const { return run < places_.size() && places_[run].length > 0; }
  std::size_t count(std::uint64_t first, std::uint64_t end) const;
  std::size_t size() const { return count(0, places_.size()); }
  std::vector<Run> load(std::uint64_t run) const;

  /// Throws InputError if new runs would be mixed with another build's.
  void require_own_runs() const;
  /// Safe across threads. A `quick` run, which costs less than a write, may wait for others.
  void save(std::uint64_t run, const std::vector<Run>& runs, bool quick);
  void flush();
  /// Stores the saved runs for good, or throws RunError, and gives up the file. No more are saved.
  void finish();
  /// Removes this process's file when the journal closes, unless it held runs when opened.
  void discard() { unwanted_ = !resumed_; }

 private:
  struct Place {
    std::uint64_t offset = 0;
    std::uint32_t length = 0;
    std::uint32_t file = 0;
  };
  /// Returns the size of the file's sound part.
  std::uint64_t index(const OpenFile& file, const std::filesystem::path& path);
  void write_waiting();

  std::vector<std::filesystem::path> paths_;
  std::vector<Place> places_;
  std::unique_ptr<OpenFile> own_;
  std::filesystem::path own_path_;  ///< empty if no file was opened
  std::string waiting_;
  std::string maker_;  ///< of all the files taken in
  bool resumed_ = false;
  bool unwanted_ = true;  ///< a file with no runs is removed
  mutable std::mutex using_files_;
  mutable std::unique_ptr<OpenFile> reading_;  ///< one at a time: there may be thousands of shards
  mutable std::uint32_t reading_file_ = 0;
};

}  // namespace epitie::study
