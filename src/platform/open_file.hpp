#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace epitie {

/// An unbuffered file that can be locked. Every failure, such as a full disk, is a RunError.
class OpenFile {
 public:
  enum class Mode { read, update, replace };

  /// `update` and `replace` create the file; `replace` also empties it.
  OpenFile(std::filesystem::path path, Mode mode);
  /// A new file that goes when it is closed. It is under TMPDIR, by which clusters point away from
  /// a small /tmp, and which `std::tmpfile` ignores.
  struct Temporary {
    std::string_view stem;
  };
  explicit OpenFile(Temporary temporary);
  ~OpenFile();
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  /// False if another process holds the lock. It ends with this process, however that ends.
  bool try_lock(bool shared = false);
  /// As `try_lock`, but others can still read the file. On an SMB share a lock bars every other
  /// descriptor from the bytes that it covers, so this one covers none that are in use.
  bool try_lock_for_writing();
  std::uint64_t size() const;
  /// Up to `count` bytes; fewer at the end of the file.
  std::string read(std::uint64_t offset, std::size_t count) const;
  void append(std::string_view bytes);
  void truncate(std::uint64_t size);
  /// Waits until the bytes are stored, which is when a network file system reports a full disk.
  void sync();
  /// Syncs and closes. NFS may report a full quota only then, which the destructor cannot pass on.
  void finish();

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// Also reads a pipe. A failure, or a size over `max_bytes`, is an InputError.
std::string read_whole_file(const std::string& path, std::size_t max_bytes);

/// Waits until a folder's new and renamed entries are stored, so that they outlast a power cut.
void sync_folder(const std::filesystem::path& folder);

/// Flushes and closes standard output. Any failure to write it, then or before, is a RunError.
void finish_standard_output();

/// Writes the whole file or leaves the old one as it was.
void replace_file(const std::filesystem::path& path, std::string_view content);

}  // namespace epitie
