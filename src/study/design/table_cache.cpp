#include "study/design/table_cache.hpp"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <memory>
#include <mutex>

#include "core/text.hpp"
#include "io/tables/table_reader.hpp"

namespace epitie::study {
namespace {

/// Changes with the file, and with how it is to be read.
std::string stamp_of_reading(const std::string& path, const ReadOptions& options) {
  std::error_code unknown;
  const auto written = std::filesystem::last_write_time(path, unknown).time_since_epoch().count();
  return fmt::format("{}\n{} {}\n{}\n{}\n{}\n{}\n{}\n{}\n{} {} {} {}", path,
                     static_cast<long long>(written), std::filesystem::file_size(path, unknown),
                     join(options.required), join(options.optional), join(options.as_text),
                     join(options.as_labels), join(options.codes), options.sheet, options.encoding,
                     static_cast<int>(options.decimal), options.keep_totals,
                     options.warnings != nullptr);
}

class KeptTables {
 public:
  Table read(const TableReader& reader, const std::string& path, const ReadOptions& options) {
    constexpr std::size_t fewest_cells = 20'000;
    constexpr std::size_t most_kept = 4;
    const std::string stamp = stamp_of_reading(path, options);
    std::vector<std::string> unheard;
    std::vector<std::string>& warnings = options.warnings != nullptr ? *options.warnings : unheard;
    if (const std::shared_ptr<const Kept> kept = find(stamp)) {
      std::ranges::copy(kept->warnings, std::back_inserter(warnings));
      return kept->table;
    }
    const std::ptrdiff_t earlier = std::ssize(warnings);
    Table table = reader(path, options);
    if (table.rows() * table.columns.size() < fewest_cells) return table;
    auto kept = std::make_shared<const Kept>(
        Kept{stamp, table, {warnings.begin() + earlier, warnings.end()}});
    const std::scoped_lock lock(mutex_);
    if (std::ranges::count(kept_, stamp, &Kept::stamp) == 0) kept_.push_back(std::move(kept));
    if (kept_.size() > most_kept) kept_.pop_front();
    return table;
  }

 private:
  struct Kept {
    std::string stamp;
    Table table;
    std::vector<std::string> warnings;
  };
  std::shared_ptr<const Kept> find(const std::string& stamp) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(kept_, stamp, &Kept::stamp);
    return found == kept_.end() ? nullptr : *found;
  }

  std::mutex mutex_;
  std::deque<std::shared_ptr<const Kept>> kept_;
};

}  // namespace

TableReader with_large_tables_kept(TableReader reader) {
  if (!reader) return reader;
  return [reader = std::move(reader), kept = std::make_shared<KeptTables>()](
             const std::string& path, const ReadOptions& options) {
    return kept->read(reader, path, options);
  };
}

}  // namespace epitie::study
