#include "service/ops/file_watch.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>

namespace idngate::ops {
namespace {

// Some changes, such as truncate(2), are never followed by a close.
constexpr auto longest_write_pause = std::chrono::seconds(60);

// A second write within one tick of the file system's clock leaves the times as they were.
constexpr std::time_t coarsest_file_clock = 2;

std::filesystem::path real_path(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(path, ignored);
}

/// Linux grants a read lease only on a file that nobody has open for writing. Nothing if it will not say:
/// that takes the file's owner or CAP_LEASE, and a local file system.
std::optional<bool> lease_shows_writer(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  struct statfs system {};

  // NFS refuses a lease with the same error when it merely has no delegation.
  if (fstatfs(file.get(), &system) != 0 || system.f_type == NFS_SUPER_MAGIC) return std::nullopt;
  // A writer who comes while the lease is held causes a signal. This one is ignored by default.
  fcntl(file.get(), F_SETSIG, SIGURG);
  if (fcntl(file.get(), F_SETLEASE, F_RDLCK) == 0) return false;
  return errno == EAGAIN ? std::optional(true) : std::nullopt;
}

}  // namespace

FileWatch::FileWatch(std::string directory)
    : directory_(std::move(directory)), events_(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  watch_directory_of(directory_ + "/any");
}

Snapshot FileWatch::look(const FileDigests& known) {
  read_events();
  Snapshot snapshot;
  try {
    snapshot.zone_files = list_zone_files(directory_);
  } catch (const InputError&) {
    snapshot.zone_files.clear();  // The load that follows reports the cause.
  }
  for (const auto& [path, digest] : known) snapshot.files[path] = digest_at(path);
  std::erase_if(remembered_, [&](const auto& item) { return !known.contains(item.first); });
  return snapshot;
}

/// A file is read again unless its inode and change time, which no program can set, show that it is the same.
std::string FileWatch::digest_at(const std::string& path) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  const std::array<std::int64_t, 4> identity = {static_cast<std::int64_t>(status.st_ino), status.st_size,
                                                status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
  if (const auto found = remembered_.find(path);
      found != remembered_.end() && found->second.identity == identity)
    return found->second.digest;

  watch_directory_of(path);
  const bool is_old = exists && std::time(nullptr) - status.st_ctim.tv_sec > coarsest_file_clock;
  try {
    std::string digest = digest_of_file(path);
    if (is_old) remembered_[path] = {identity, digest};
    return digest;
  } catch (const InputError&) {
    return {};
  }
}

bool FileWatch::is_being_written(const std::string& path) {
  if (const std::optional<bool> answer = lease_shows_writer(path)) return *answer;
  read_events();
  return unfinished_writes_.contains(real_path(path));
}

void FileWatch::watch_directory_of(const std::string& path) {
  const std::string directory = real_path(path).parent_path();
  const int watch =
      inotify_add_watch(events_.get(), directory.c_str(), IN_MODIFY | IN_CLOSE_WRITE | IN_DELETE | IN_MOVE);
  if (watch >= 0) watched_directories_[watch] = directory;
}

void FileWatch::read_events() {
  std::array<char, 8192> buffer;
  for (ssize_t size = 0; (size = read(events_.get(), buffer.data(), buffer.size())) > 0;) {
    inotify_event event{};
    for (const char* next = buffer.data(); next < buffer.data() + size; next += sizeof event + event.len) {
      std::memcpy(&event, next, sizeof event);
      if ((event.mask & IN_IGNORED) != 0) watched_directories_.erase(event.wd);
      if (event.len == 0) continue;
      const std::string path = watched_directories_[event.wd] + '/' + (next + sizeof event);
      unfinished_writes_.erase(path);
      if ((event.mask & IN_MODIFY) != 0) unfinished_writes_[path] = Clock::now();
    }
  }
  std::erase_if(unfinished_writes_,
                [](const auto& item) { return Clock::now() - item.second > longest_write_pause; });
}

}  // namespace idngate::ops
