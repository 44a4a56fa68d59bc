#pragma once

#include <optional>
#include <set>
#include <string>
#include <utility>

#include "study/design/plan.hpp"
#include "study/execution/input_watch.hpp"

namespace epitie::study {

/// A scenario as it is kept with its results.
struct Record {
  Value scenario;               ///< with defaults written out, and paths made absolute
  std::set<std::string> files;  ///< the inputs that it names
  InputWatch watch;             ///< over those of them that the model reads

  /// As TOML, with a checksum of each input file.
  std::string text() const;
};

/// A default is written out if every scenario of the study that was looked at uses it. Those are
/// each level of each axis, with every alternative.
Record make_record(const Value& scenario, const Plan& plan);

/// The comment in a record's text that gives an input's checksum, and the reverse.
std::string input_line(const std::string& file, std::uint64_t checksum);
std::optional<std::pair<std::string, std::uint64_t>> read_input_line(const std::string& line);
/// The lines of a record's text that give the checksums of files that are not built in.
std::vector<std::string> input_checksums(const std::string& record);

/// The file that a text value names, read against the folder of the file that set it.
std::string path_named(const Value& value);
/// `value` with each path to one of `files` made absolute.
Value with_absolute_paths(const Value& value, const std::set<std::string>& files);

}  // namespace epitie::study
