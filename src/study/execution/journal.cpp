#include "study/execution/journal.hpp"

#include <array>
#include <cstring>
#include <utility>

#include "core/random.hpp"
#include "study/design/settings.hpp"
#include "study/execution/input_copies.hpp"
#include "study/execution/run_codec.hpp"

namespace epitie::study {
namespace {

constexpr std::string_view journal_format = "epitie runs 3\n";
/// Its scenario names input files by absolute paths, and not by their copies.
constexpr std::string_view second_journal_format = "epitie runs 2\n";
/// Of release 0.1.0. Its header does not name its maker, and its runs have no `workings`.
constexpr std::string_view first_journal_format = "epitie runs 1\n";
constexpr std::uint64_t header_number = ~std::uint64_t{0};
constexpr std::size_t word = sizeof(std::uint64_t);

std::uint64_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint64_t value = 0;
  std::memcpy(&value, bytes.data() + offset, std::min(word, bytes.size() - offset));
  return value;
}

std::uint64_t record_checksum(std::uint64_t number, std::string_view bytes) {
  std::uint64_t sum = scramble(number ^ scramble(bytes.size()));
  for (std::size_t i = 0; i < bytes.size(); i += word) sum = scramble(sum ^ word_at(bytes, i));
  return sum;
}

std::string frame_record(std::uint64_t number, std::string_view bytes) {
  if (bytes.size() > UINT32_MAX) throw RunError("one run's exports exceed the limit of 4 GB");
  const std::array<std::uint64_t, 3> head{number, bytes.size(), record_checksum(number, bytes)};
  return std::string(reinterpret_cast<const char*>(head.data()), sizeof head).append(bytes);
}

struct SavedRecord {
  std::uint64_t number = 0;
  std::string bytes;
};

/// The sound record at `offset`, if there is one; `offset` then moves past it.
std::optional<SavedRecord> next_record(const OpenFile& file, std::uint64_t size,
                                       std::uint64_t& offset) {
  const std::string head = file.read(offset, 3 * word);
  if (head.size() < 3 * word || word_at(head, word) > size - offset) return std::nullopt;
  SavedRecord record{word_at(head, 0), file.read(offset + head.size(), word_at(head, word))};
  if (record_checksum(record.number, record.bytes) != word_at(head, 2 * word)) return std::nullopt;
  offset += head.size() + record.bytes.size();
  return record;
}

std::optional<SavedRecord> header_record(const OpenFile& file, const std::filesystem::path& path,
                                         std::uint64_t& offset) {
  const std::string start = file.read(0, journal_format.size());
  if (start != journal_format && start != second_journal_format && start != first_journal_format) {
    if (start.size() < journal_format.size() || !start.starts_with("epitie runs")) return {};
    throw InputError("{} was saved by a later release of epitie; use that one", path.string());
  }
  offset = start.size();
  return next_record(file, file.size(), offset);
}

JournalHeader decode_header(std::string_view bytes) {
  constexpr std::size_t first_format_fields = 6;
  std::vector<std::string> texts = decode_texts(bytes);
  if (texts.size() == first_format_fields) texts.insert(texts.end(), {"0.1.0", "1"});
  return {texts.at(0),
          texts.at(1),
          texts.at(2),
          texts.at(3),
          Shard{std::stoul(texts.at(4)), std::stoul(texts.at(5))},
          texts.at(6),
          texts.at(7)};
}

std::optional<JournalHeader> read_journal_header(const OpenFile& file,
                                                 const std::filesystem::path& path) {
  std::uint64_t offset = 0;
  const auto record = header_record(file, path, offset);
  if (!record) return std::nullopt;
  return decode_header(record->bytes);
}

[[noreturn]] void refuse_mixing(const std::filesystem::path& path, const std::string& maker,
                                const std::string& other) {
  throw InputError("the runs in {} were made by {}, and cannot be mixed with those of {}",
                   path.string(), maker, other);
}

}  // namespace

std::string work_identity(const std::string& kind, const std::string& record,
                          const TableReader& tables) {
  const std::string anywhere = portable_record(record, copy_inputs(record, tables));
  return fmt::format("{:016x}", stable_hash(kind + anywhere + random_streams()));
}

Journal::~Journal() {
  if (own_path_.empty()) return;
  try {
    flush();
    if (unwanted_) std::filesystem::remove(own_path_);
  } catch (const std::exception&) {
    // What was waiting is run again next time.
  }
}

std::optional<JournalHeader> Journal::header_of(const std::filesystem::path& path) {
  return read_journal_header(OpenFile(path, OpenFile::Mode::read), path);
}

std::uint64_t Journal::index(const OpenFile& file, const std::filesystem::path& path) {
  std::uint64_t offset = 0;
  const std::optional<SavedRecord> header = header_record(file, path, offset);
  if (!header) return 0;
  const std::string maker = decode_header(header->bytes).maker();
  if (!maker_.empty() && maker != maker_) refuse_mixing(path, maker, maker_);
  maker_ = maker;
  const std::uint64_t size = file.size();
  while (const std::optional<SavedRecord> record = next_record(file, size, offset)) {
    if (static_cast<double>(record->number) > 10 * max_runs) break;
    if (record->number >= places_.size()) places_.resize(record->number + 1);
    places_[record->number] = {offset - record->bytes.size(),
                               static_cast<std::uint32_t>(record->bytes.size()),
                               static_cast<std::uint32_t>(paths_.size())};
    if (&file == own_.get()) resumed_ = true;
  }
  paths_.push_back(path);
  return offset;
}

void Journal::include(const std::filesystem::path& path) {
  index(OpenFile(path, OpenFile::Mode::read), path);
}

void Journal::open(const std::filesystem::path& path, const JournalHeader& header) {
  auto file = std::make_unique<OpenFile>(path, OpenFile::Mode::update);
  if (!file->try_lock_for_writing()) {
    throw InputError("shard {}/{} is already being run by another epitie process ({})",
                     header.shard.number, header.shard.count, path.string());
  }
  if (const std::optional<JournalHeader> saved = read_journal_header(*file, path);
      saved && saved->maker() != header.maker()) {
    refuse_mixing(path, saved->maker(), header.maker());
  }
  own_ = std::move(file);
  own_path_ = path;
  const std::uint64_t sound = index(*own_, path);
  own_->truncate(sound);
  unwanted_ = !resumed_;
  if (sound > 0) return;
  const std::string fields =
      encode_texts({header.identity, header.kind, header.command, header.scenario,
                    std::to_string(header.shard.number), std::to_string(header.shard.count),
                    header.release, header.streams});
  own_->append(std::string(journal_format) + frame_record(header_number, fields));
}

std::size_t Journal::count(std::uint64_t first, std::uint64_t end) const {
  std::size_t found = 0;
  for (std::uint64_t run = first; run < end; ++run) found += has(run) ? 1 : 0;
  return found;
}

std::vector<Run> Journal::load(std::uint64_t run) const {
  const Place& place = places_[run];
  const std::lock_guard lock(using_files_);
  if (own_ && paths_[place.file] == own_path_) {
    return decode_runs(own_->read(place.offset, place.length));
  }
  if (!reading_ || reading_file_ != place.file) {
    reading_ = std::make_unique<OpenFile>(paths_[place.file], OpenFile::Mode::read);
    reading_file_ = place.file;
  }
  return decode_runs(reading_->read(place.offset, place.length));
}

void Journal::require_own_runs() const {
  const std::string own = JournalHeader().maker();
  if (!maker_.empty() && maker_ != own) refuse_mixing(paths_.front(), maker_, own);
}

void Journal::save(std::uint64_t run, const std::vector<Run>& runs, bool quick) {
  constexpr std::size_t most_waiting = 1 << 14;
  if (!own_) return;
  const std::string record = frame_record(run, encode_runs(runs));
  const std::lock_guard lock(using_files_);
  unwanted_ = false;
  waiting_ += record;
  if (!quick || waiting_.size() > most_waiting) write_waiting();
}

void Journal::write_waiting() { own_->append(std::exchange(waiting_, {})); }

void Journal::flush() {
  const std::lock_guard lock(using_files_);
  if (own_) write_waiting();
}

void Journal::finish() {
  const std::lock_guard lock(using_files_);
  if (!own_) return;
  write_waiting();
  std::exchange(own_, nullptr)->finish();
  sync_folder(own_path_.parent_path());
}

}  // namespace epitie::study
