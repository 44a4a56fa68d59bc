#include "platform/open_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <system_error>
#include <utility>

#include "core/error.hpp"

namespace epitie {

OpenFile::OpenFile(std::filesystem::path path, Mode mode) : path_(std::move(path)) {
  int flags = mode == Mode::read ? O_RDONLY : O_RDWR | O_CREAT | O_APPEND;
  if (mode == Mode::replace) flags |= O_TRUNC;
  descriptor_ = ::open(path_.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail(mode == Mode::read ? "read" : "write");
}

OpenFile::OpenFile(Temporary temporary) {
  std::error_code no_folder;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(no_folder);
  std::string name = (no_folder ? "/tmp" : folder) / fmt::format("{}-XXXXXX", temporary.stem);
  descriptor_ = ::mkostemp(name.data(), O_CLOEXEC);
  path_ = name;
  if (descriptor_ < 0) fail("write");
  ::unlink(name.c_str());
}

OpenFile::~OpenFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OpenFile::fail(std::string_view action) const {
  throw RunError("cannot {} {}: {}", action, path_.string(),
                 std::generic_category().message(errno));
}

bool OpenFile::try_lock(bool shared) {
  // Some cluster file systems have no locks; the work then goes ahead without one.
  return ::flock(descriptor_, (shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool OpenFile::try_lock_for_writing() {
  struct flock byte {};
  byte.l_type = F_WRLCK;
  byte.l_whence = SEEK_SET;
  byte.l_start = off_t{1} << 62;
  byte.l_len = 1;
  if (::fcntl(descriptor_, F_OFD_SETLK, &byte) == 0) return true;
  return errno != EAGAIN && errno != EACCES && try_lock();
}

std::uint64_t OpenFile::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) fail("read");
  return static_cast<std::uint64_t>(status.st_size);
}

std::string OpenFile::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got =
        ::pread(descriptor_, &bytes[filled], count - filled, static_cast<off_t>(offset + filled));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read");
    if (got > 0) filled += static_cast<std::size_t>(got);
  }
  bytes.resize(filled);
  return bytes;
}

void OpenFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OpenFile::truncate(std::uint64_t size) {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail("write");
}

void OpenFile::sync() {
  if (::fdatasync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

void OpenFile::finish() {
  sync();
  // Linux frees the descriptor even if the call is interrupted.
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail("write");
}

void sync_folder(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder.empty() ? "." : folder;
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;  // a folder may take files and yet not be readable
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  // File systems that cannot sync a folder say so in many other ways.
  if (error != EIO && error != ENOSPC && error != EDQUOT) return;
  throw RunError("cannot write {}: {}", path.string(), std::generic_category().message(error));
}

void finish_standard_output() {
  if (std::fflush(stdout) != 0 ||
      (::close(STDOUT_FILENO) != 0 && errno != EBADF && errno != EINTR)) {
    throw RunError("could not write to standard output: {}",
                   std::generic_category().message(errno));
  }
  if (std::ferror(stdout) != 0) throw RunError("could not write to standard output");
}

/// Filling a large buffer otherwise spends most of its time in page faults. It is only a hint.
static void ask_for_large_pages([[maybe_unused]] char* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{1} << 21;
  void* aligned = start;
  if (std::align(page, page, aligned, size) != nullptr) {
    ::madvise(aligned, size / page * page, MADV_HUGEPAGE);
  }
#endif
}

std::string read_whole_file(const std::string& path, std::size_t max_bytes) {
  const auto unreadable = [&] {
    return InputError("cannot read {}: {}", path, std::generic_category().message(errno));
  };
  const auto check_size = [&](std::size_t bytes) {
    if (bytes > max_bytes) throw InputError("{} is over the limit of {} bytes", path, max_bytes);
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) throw unreadable();
  std::string bytes;
  std::error_code no_size;  // a pipe has none
  if (const std::size_t size = std::filesystem::file_size(path, no_size); !no_size) {
    check_size(size);
    bytes.reserve(size);
    ask_for_large_pages(bytes.data(), size);
  }
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return bytes;
}

void replace_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path draft = fmt::format("{}.{}.draft", path.string(), ::getpid());
  try {
    OpenFile file(draft, OpenFile::Mode::replace);
    file.append(content);
    file.finish();
    std::filesystem::rename(draft, path);
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw;
  }
  sync_folder(path.parent_path());
}

}  // namespace epitie
