#include "io/results/result_folder.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/results/csv_writer.hpp"

namespace epitie {
namespace {

constexpr std::string_view manifest_name = ".epitie-results";
constexpr std::string_view manifest_format = "epitie results 2";
/// It lists no copies of inputs.
constexpr std::string_view first_manifest_format = "epitie results 1";
constexpr std::string_view lock_name = ".epitie-lock";
constexpr std::string_view partial_name = "unfinished";
constexpr std::size_t identity_digits = 16;

struct Manifest {
  std::string identity;
  std::vector<std::string> files;  ///< those that still exist
};

bool is_result_file_name(std::string_view name) {
  if (name.starts_with(inputs_folder)) name.remove_prefix(inputs_folder.size());
  return !name.empty() && name.front() != '.' && name.find_first_of("/\n") == std::string::npos;
}

Manifest read_manifest(const std::filesystem::path& folder) {
  Manifest manifest;
  if (!std::filesystem::exists(folder / manifest_name)) return manifest;
  const std::vector<std::string> lines = split(read_file(folder / manifest_name), '\n');
  if (lines.size() < 2 || (lines[0] != manifest_format && lines[0] != first_manifest_format))
    return manifest;
  manifest.identity = lines[1];
  std::copy_if(lines.begin() + 2, lines.end(), std::back_inserter(manifest.files),
               [&](const std::string& name) {
                 return is_result_file_name(name) && std::filesystem::exists(folder / name);
               });
  return manifest;
}

void refuse_obstacle(const std::filesystem::path& path, const FolderClaim& claim) {
  const std::string problem = claim.overwrite ? "" : ResultFolder::obstacle(path, claim);
  if (problem.empty()) return;
  throw InputError("{} {}; choose another --out, or add --overwrite", path.string(), problem);
}

/// A ".command" marks jobs that are queued, and have saved no runs yet.
bool is_saved_work(const std::filesystem::path& file) {
  return file.extension() == ".runs" || file.extension() == ".command";
}

[[noreturn]] void refuse_new_folder(const std::filesystem::path& path, std::error_code error) {
  throw InputError("cannot make the folder \"{}\": {}", path.string(), error.message());
}

std::unique_ptr<OpenFile> lock_folder(const std::filesystem::path& path, bool shared) {
  auto lock = std::make_unique<OpenFile>(path / lock_name, OpenFile::Mode::update);
  if (lock->try_lock(shared)) return lock;
  throw InputError("{} is in use by another epitie process; wait for it, or choose another --out",
                   path.string());
}

}  // namespace

void ResultFolder::check(const std::filesystem::path& path, const FolderClaim& claim) {
  std::error_code error;
  std::filesystem::path nearest = std::filesystem::absolute(path);
  while (!std::filesystem::exists(nearest, error) && nearest.has_relative_path()) {
    nearest = nearest.parent_path();
  }
  const std::filesystem::path probe = nearest / ".epitie-probe";
  std::filesystem::create_directory(probe, error);
  if (error) refuse_new_folder(path, error);
  std::filesystem::remove(probe, error);
  if (std::filesystem::exists(path / lock_name)) lock_folder(path, claim.shared);
  refuse_obstacle(path, claim);
}

std::filesystem::path ResultFolder::inputs_beside(const std::filesystem::path& partial_file) {
  return partial_file.parent_path() /
         (partial_file.filename().string().substr(0, identity_digits) + ".inputs");
}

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
    if (is_saved_work(file) && !file.filename().string().starts_with(claim.identity)) {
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
  if (error) refuse_new_folder(path_, error);
  if (!std::filesystem::exists(path_ / lock_name)) refuse_obstacle(path_, claim_);
  lock_ = lock_folder(path_, claim_.shared);
  refuse_obstacle(path_, claim_);
  remove_partial_files(false);
}

ResultFolder::~ResultFolder() {
  if (claim_.shared) return;
  std::error_code not_empty;
  for (const auto& [name, file] : drafts_) std::filesystem::remove(draft_path(name), not_empty);
  const std::vector<std::filesystem::path> left = partial_files(path_);
  if (!inputs_.empty() && std::none_of(left.begin(), left.end(), is_saved_work)) {
    std::filesystem::remove_all(inputs_beside(draft_path("")), not_empty);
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
      std::filesystem::remove_all(file);
    }
  }
}

std::filesystem::path ResultFolder::partial_file(const std::string& ending) const {
  std::filesystem::create_directories(path_ / partial_name);
  return path_ / partial_name / (claim_.identity + "." + ending);
}

void ResultFolder::keep_inputs(std::vector<InputCopy> copies) {
  inputs_ = std::move(copies);
  for (const InputCopy& copy : inputs_) claim_.files.push_back(copy.name);
  refuse_obstacle(path_, claim_);
  for (const InputCopy& copy : inputs_) {
    const std::filesystem::path file = inputs_beside(draft_path("")) / copy.name;
    // Other shards may be reading it.
    if (std::filesystem::exists(file) && read_file(file) == copy.content) continue;
    std::filesystem::create_directories(file.parent_path());
    replace_file(file, copy.content);
  }
}

std::filesystem::path ResultFolder::draft_path(std::string name) const {
  // The ending keeps a copy of an input from being taken for saved work.
  if (name.starts_with(inputs_folder)) name = name.substr(inputs_folder.size()) + ".copy";
  return path_ / partial_name / (claim_.identity + "." + name);
}

OpenFile& ResultFolder::draft(const std::string& name) {
  if (!is_result_file_name(name)) throw InputError("\"{}\" cannot be a file's name", name);
  std::unique_ptr<OpenFile>& file = drafts_[name];
  if (file) return *file;
  std::filesystem::create_directories(path_ / partial_name);
  file = std::make_unique<OpenFile>(draft_path(name), OpenFile::Mode::replace);
  return *file;
}

void ResultFolder::append(const std::string& name, const Table& rows) {
  OpenFile& file = draft(name + ".csv");
  write_csv(rows, file.size() == 0, [&](std::string_view piece) { file.append(piece); });
}

void ResultFolder::write(const Results& results) {
  for (const auto& [name, table] : results.tables) append(name, table);
  for (const auto& [name, content] : results.files) {
    draft(name).append(content);
    // Closed at once, since a study may have more inputs than a process has open files.
    std::exchange(drafts_[name], nullptr)->finish();
  }
  claim_.files.clear();
  for (auto& [name, file] : drafts_) {
    if (file) std::exchange(file, nullptr)->finish();
    claim_.files.push_back(name);
  }
  refuse_obstacle(path_, claim_);

  // The list goes in between old and new, so that a crash never leaves the two mixed.
  const std::filesystem::path manifest = partial_file("manifest");
  replace_file(manifest, fmt::format("{}\n{}\n{}\n", manifest_format, claim_.identity,
                                     join(claim_.files, "\n")));
  for (const std::string& name : read_manifest(path_).files) {
    // A copy may be the only one of an input, so it stays until its successor takes its place.
    if (!name.starts_with(inputs_folder) || !drafts_.contains(name)) {
      std::filesystem::remove(path_ / name);
    }
  }
  std::filesystem::rename(manifest, path_ / manifest_name);
  sync_folder(path_);
  for (const std::string& name : claim_.files) {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::filesystem::rename(draft_path(name), path_ / name);
  }
  std::error_code not_empty;
  std::filesystem::remove(path_ / inputs_folder, not_empty);
  // The saved runs go only once the results that replace them would outlast a power cut.
  sync_folder(path_ / inputs_folder);
  sync_folder(path_);
  if (created_) sync_folder(path_ / "..");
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
