#include "io/results/result_folder.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/results/csv_writer.hpp"

namespace epitie {
namespace {

constexpr std::string_view manifest_name = ".epitie-results";
constexpr std::string_view manifest_format = "epitie results 1";
constexpr std::string_view lock_name = ".epitie-lock";
constexpr std::string_view partial_name = "unfinished";
constexpr std::size_t identity_digits = 16;

struct Manifest {
  std::string identity;
  std::vector<std::string> files;  ///< those that still exist
};

bool is_plain_file_name(const std::string& name) {
  return !name.empty() && name.front() != '.' && name.find_first_of("/\n") == std::string::npos;
}

Manifest read_manifest(const std::filesystem::path& folder) {
  Manifest manifest;
  if (!std::filesystem::exists(folder / manifest_name)) return manifest;
  const std::vector<std::string> lines = split(read_file(folder / manifest_name), '\n');
  if (lines.size() < 2 || lines[0] != manifest_format) return manifest;
  manifest.identity = lines[1];
  std::copy_if(lines.begin() + 2, lines.end(), std::back_inserter(manifest.files),
               [&](const std::string& name) {
                 return is_plain_file_name(name) && std::filesystem::exists(folder / name);
               });
  return manifest;
}

void refuse_obstacle(const std::filesystem::path& path, const FolderClaim& claim) {
  const std::string problem = claim.overwrite ? "" : ResultFolder::obstacle(path, claim);
  if (problem.empty()) return;
  throw InputError("{} {}; choose another --out, or add --overwrite", path.string(), problem);
}

}  // namespace

std::vector<std::filesystem::path> ResultFolder::partial_files(const std::filesystem::path& path) {
  std::vector<std::filesystem::path> files;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(path / partial_name, absent)) {
    const std::string name = entry.path().filename();
    if (name.find_first_not_of("0123456789abcdef") == identity_digits &&
        name[identity_digits] == '.') {
      files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::string ResultFolder::obstacle(const std::filesystem::path& path, const FolderClaim& claim) {
  const Manifest manifest = read_manifest(path);
  if (!manifest.files.empty() && manifest.identity != claim.identity) return "holds other results";
  for (const std::filesystem::path& file : partial_files(path)) {
    // A ".command" marks jobs that are queued, and have saved no runs yet.
    const bool is_work = file.extension() == ".runs" || file.extension() == ".command";
    if (is_work && !file.filename().string().starts_with(claim.identity)) {
      return "holds unfinished runs of a different scenario or release";
    }
  }
  for (const std::string& name : claim.files) {
    if (std::filesystem::exists(path / name) &&
        std::count(manifest.files.begin(), manifest.files.end(), name) == 0) {
      return fmt::format("already has a file named {}", name);
    }
  }
  return "";
}

ResultFolder::ResultFolder(std::filesystem::path path, FolderClaim claim)
    : path_(std::move(path)), claim_(std::move(claim)) {
  std::error_code error;
  created_ = std::filesystem::create_directories(path_, error);
  if (error) throw InputError("cannot make the folder \"{}\": {}", path_.string(), error.message());
  if (!std::filesystem::exists(path_ / lock_name)) refuse_obstacle(path_, claim_);
  lock_ = std::make_unique<OpenFile>(path_ / lock_name, OpenFile::Mode::update);
  if (!lock_->try_lock(claim_.shared)) {
    throw InputError("{} is in use by another epitie process; wait for it, or choose another --out",
                     path_.string());
  }
  refuse_obstacle(path_, claim_);
  remove_partial_files(false);
}

ResultFolder::~ResultFolder() {
  if (claim_.shared) return;
  std::error_code not_empty;
  for (const auto& [name, file] : drafts_) {
    std::filesystem::remove(path_ / partial_name / (claim_.identity + "." + name), not_empty);
  }
  std::filesystem::remove(path_ / partial_name, not_empty);
  const std::filesystem::directory_iterator entries(path_, not_empty);
  if (created_ && std::distance(entries, {}) == 1) {
    std::filesystem::remove(path_ / lock_name, not_empty);
    std::filesystem::remove(path_, not_empty);
  }
}

void ResultFolder::remove_partial_files(bool ours) const {
  for (const std::filesystem::path& file : partial_files(path_)) {
    if (file.filename().string().starts_with(claim_.identity) == ours) {
      std::filesystem::remove(file);
    }
  }
}

std::filesystem::path ResultFolder::partial_file(const std::string& ending) const {
  std::filesystem::create_directories(path_ / partial_name);
  return path_ / partial_name / (claim_.identity + "." + ending);
}

OpenFile& ResultFolder::draft(const std::string& name) {
  if (!is_plain_file_name(name)) throw InputError("\"{}\" cannot be a file's name", name);
  std::unique_ptr<OpenFile>& file = drafts_[name];
  if (!file) file = std::make_unique<OpenFile>(partial_file(name), OpenFile::Mode::replace);
  return *file;
}

void ResultFolder::append(const std::string& name, const Table& rows) {
  OpenFile& file = draft(name + ".csv");
  write_csv(rows, file.size() == 0, [&](std::string_view piece) { file.append(piece); });
}

void ResultFolder::write(const Results& results) {
  for (const auto& [name, table] : results.tables) append(name, table);
  for (const auto& [name, content] : results.files) draft(name).append(content);
  claim_.files.clear();
  for (const auto& [name, file] : drafts_) {
    file->sync();
    claim_.files.push_back(name);
  }
  refuse_obstacle(path_, claim_);

  // The list goes in between old and new, so that a crash never leaves the two mixed.
  const std::filesystem::path manifest = partial_file("manifest");
  replace_file(manifest, fmt::format("{}\n{}\n{}\n", manifest_format, claim_.identity,
                                     join(claim_.files, "\n")));
  for (const std::string& name : read_manifest(path_).files) std::filesystem::remove(path_ / name);
  std::filesystem::rename(manifest, path_ / manifest_name);
  for (const std::string& name : claim_.files) {
    std::filesystem::rename(partial_file(name), path_ / name);
  }
  drafts_.clear();
  remove_partial_files(true);
}

std::string identity_of(const Results& results) {
  std::uint64_t hash = stable_hash(results.kind);
  const auto add = [&](std::string_view text) { hash = scramble(hash ^ stable_hash(text)); };
  for (const auto& [name, table] : results.tables) {
    add(name);
    write_csv(table, true, add);
  }
  for (const auto& [name, content] : results.files) {
    add(name);
    add(content);
  }
  return fmt::format("{:016x}", hash);
}

}  // namespace epitie
