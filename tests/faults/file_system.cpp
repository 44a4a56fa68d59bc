// Preloaded into the program, this makes a local disk behave as network file systems do.
//   FAIL_CLOSE, FAIL_SYNC  the call reports a full quota for a path that matches this pattern
//   SMB_LOCKS              flock locks every byte, and a lock bars other descriptors from reading
//   SYNC_LOG               names a file that gets a line for each rename and each sync

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

/// The shell that starts the program is left alone.
const char* setting(const char* name) {
  return std::strcmp(program_invocation_short_name, "epitie") == 0 ? std::getenv(name) : nullptr;
}

std::array<char, 4096> path_of(int descriptor) {
  std::array<char, 64> link{};
  std::snprintf(link.data(), link.size(), "/proc/self/fd/%d", descriptor);
  std::array<char, 4096> path{};
  if (readlink(link.data(), path.data(), path.size() - 1) < 0) path.front() = '\0';
  return path;
}

bool is_chosen(const char* name, int descriptor) {
  const char* pattern = setting(name);
  return pattern != nullptr && fnmatch(pattern, path_of(descriptor).data(), 0) == 0;
}

int failure(int error) {
  errno = error;
  return -1;
}

void record(const char* call, const char* path) {
  const char* log = setting("SYNC_LOG");
  if (log == nullptr) return;
  const int descriptor = open(log, O_WRONLY | O_CREAT | O_APPEND, 0666);
  dprintf(descriptor, "%s %s\n", call, path);
  syscall(SYS_close, descriptor);
}

int sync_or_fail(int descriptor) {
  record("sync", path_of(descriptor).data());
  return is_chosen("FAIL_SYNC", descriptor) ? failure(EDQUOT) : 0;
}

struct flock byte_range(short type, off_t start, off_t length) {
  struct flock range {};
  range.l_type = type;
  range.l_start = start;
  range.l_len = length;
  return range;
}

}  // namespace

extern "C" {

int close(int descriptor) {
  const bool fails =
      is_chosen("FAIL_CLOSE", descriptor) && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
  const long status = syscall(SYS_close, descriptor);
  return fails ? failure(EDQUOT) : static_cast<int>(status);
}

int fsync(int descriptor) { return sync_or_fail(descriptor); }
int fdatasync(int descriptor) { return sync_or_fail(descriptor); }

int rename(const char* from, const char* to) noexcept {
  record("rename", to);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int flock(int descriptor, int operation) noexcept {
  if (setting("SMB_LOCKS") == nullptr) {
    return static_cast<int>(syscall(SYS_flock, descriptor, operation));
  }
  struct flock all = byte_range((operation & LOCK_SH) != 0 ? F_RDLCK : F_WRLCK, 0, 0);
  return fcntl(descriptor, F_OFD_SETLK, &all);
}

ssize_t pread(int descriptor, void* bytes, size_t count, off_t offset) {
  struct flock wanted = byte_range(F_RDLCK, offset, static_cast<off_t>(count));
  if (setting("SMB_LOCKS") != nullptr && fcntl(descriptor, F_OFD_GETLK, &wanted) == 0 &&
      wanted.l_type != F_UNLCK) {
    return failure(EACCES);
  }
  return syscall(SYS_pread64, descriptor, bytes, count, offset);
}
}
