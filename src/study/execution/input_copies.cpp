#include "study/execution/input_copies.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/random.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/scenario/scenario_file.hpp"
#include "io/tables/meaning/column_roles.hpp"
#include "study/design/cells.hpp"
#include "study/execution/record.hpp"

namespace epitie::study {
namespace {

using Path = std::filesystem::path;
using Renaming = std::map<std::string, std::string>;
using Checksums = std::map<std::string, std::uint64_t>;

/// A record's text in its three parts.
struct RecordText {
  std::string comments;
  Checksums inputs;
  std::string body;

  explicit RecordText(const std::string& text) {
    std::size_t start = 0;
    while (text.compare(start, 1, "#") == 0) {
      const std::size_t end = std::min(text.find('\n', start), text.size() - 1) + 1;
      const std::string line = text.substr(start, end - start);
      if (const auto input = read_input_line(line)) {
        inputs.insert(*input);
      } else {
        comments += line;
      }
      start = end;
    }
    body = text.substr(start);
  }
  Value scenario() const { return parse_scenario(body, {.name = "scenario.toml"}); }
};

/// `value` with each text that `rename` has a new name for replaced.
template <typename Rename>
Value with_renamed(const Value& value, const Rename& rename) {
  if (value.text()) return value.text()->empty() ? value : rename(value).value_or(*value.text());
  if (value.list()) {
    Value::List items;
    for (const Value& item : *value.list()) items.push_back(with_renamed(item, rename));
    return items;
  }
  if (!value.entries()) return value;
  Value::Entries entries;
  for (const auto& [name, inner] : *value.entries()) {
    entries.emplace_back(name, name == "title" ? inner : with_renamed(inner, rename));
  }
  return entries;
}

std::optional<std::string> new_name(const Renaming& names, const std::string& path) {
  const auto found = names.find(path);
  return found == names.end() ? std::nullopt : std::optional(found->second);
}

std::string rewritten_record(RecordText record, const Renaming& names) {
  Checksums inputs;
  for (const auto& [path, checksum] : record.inputs) {
    inputs[new_name(names, path).value_or(path)] = checksum;
  }
  for (const auto& [path, checksum] : inputs) record.comments += input_line(path, checksum);
  const auto rename = [&](const Value& text) { return new_name(names, *text.text()); };
  return record.comments + scenario_to_toml(with_renamed(record.scenario(), rename));
}

/// A file's own name. Where two have one name, the folder that tells it from the other goes first.
std::string wanted_name(const Path& file, const std::set<std::string>& files) {
  std::string name = file.filename();
  for (const Path other : files) {
    if (other == file || lower(other.filename().string()) != lower(name)) continue;
    const Path folder = file.parent_path();
    const Path between = other.parent_path().lexically_relative(folder);
    if (*between.begin() == "..") return folder.filename().string() + "-" + name;
  }
  return name;
}

/// Each copy's name within `inputs_folder`. They differ in more than letter case, as some systems
/// need, and copies of the copies keep them.
Renaming copy_names(std::set<std::string> files) {
  std::erase_if(files, [](const std::string& file) { return !Path(file).is_absolute(); });
  Renaming names;
  std::set<std::string> taken;
  for (const std::string& file : files) {
    std::string wanted = wanted_name(file, files);
    std::replace_if(
        wanted.begin(), wanted.end(),
        [](unsigned char letter) {
          return letter < ' ' || std::string_view(R"(\:*?"<>|#)").find(letter) != std::string::npos;
        },
        '_');
    if (wanted.starts_with('.')) wanted.front() = '_';
    std::string name = wanted;
    for (int number = 2; !taken.insert(lower(name)).second; ++number) {
      name = fmt::format("{}-{}{}", Path(wanted).stem().string(), number,
                         Path(wanted).extension().string());
    }
    names[file] = name;
  }
  return names;
}

std::string quoted_cell(const std::string& text) {
  return "\"" + join(split(text, '"'), "\"\"") + "\"";
}

/// The table as CSV whose cells name the copies; nothing if they do so already.
std::optional<std::string> with_cells_renamed(Table table, const Renaming& names,
                                              const std::vector<std::string>& labels) {
  const auto rename = [&](const Value& text) { return new_name(names, path_named(text)); };
  bool changed = false;
  std::set<const Column*> of_labels;
  for (const std::string& label : labels) of_labels.insert(find_named(table, label));
  for (Column& column : table.columns) {
    if (!column.is_text || of_labels.contains(&column)) continue;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      try {
        const Value cell = cell_value(table, column, row);
        const Value renamed = with_renamed(cell, rename);
        if (renamed == cell) continue;
        column.texts[row] = cell_text(to_cell(renamed));
        changed = true;
      } catch (const InputError&) {
        // A column that is ignored may hold any text.
      }
    }
  }
  if (!changed) return std::nullopt;
  std::vector<std::string> lines(table.rows() + 1);
  for (const Column& column : table.columns) {
    const char* end = &column == &table.columns.back() ? "\n" : ",";
    lines[0] += quoted_cell(column.name) + end;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      lines[row + 1] += (column.is_text ? quoted_cell(column.text(row)) : column.text(row)) + end;
    }
  }
  return join(lines, "");
}

void rename_cells(InputCopy& copy, const Value& scenario, const Renaming& names,
                  const TableReader& tables) {
  const auto is_named_by = [&](const char* key) {
    return scenario.find(key) != nullptr && *scenario.find(key) == Value(copy.source);
  };
  const bool is_rows = is_named_by("rows.file");
  if (names.size() < 2 || (!is_rows && !is_named_by("uncertainty.draws"))) return;
  const Value* listed = is_rows ? scenario.find("rows.labels") : nullptr;
  const std::vector<std::string> labels = listed != nullptr && !(*listed == Value("none"))
                                              ? column_names("rows.labels", *listed)
                                              : std::vector<std::string>{};
  std::vector<std::string> already_given;
  const std::optional<std::string> text =
      with_cells_renamed(read_key_table(tables, copy.source, labels, already_given), names, labels);
  if (!text) return;
  copy.content = *text;
  if (lower(copy.name).ends_with(".csv")) return;
  const auto is_taken = [&](const auto& entry) {
    return lower(std::string(inputs_folder) + entry.second) == lower(copy.name);
  };
  while (std::any_of(names.begin(), names.end(), is_taken)) copy.name += ".csv";
}

void replace_all(std::string& text, const std::string& old, const std::string& by) {
  for (std::size_t at = text.find(old); at != std::string::npos;
       at = text.find(old, at + by.size())) {
    text.replace(at, old.size(), by);
  }
}

}  // namespace

std::vector<InputCopy> copy_inputs(const std::string& record, const TableReader& tables) {
  const RecordText text(record);
  std::set<std::string> files;
  for (const auto& [path, checksum] : text.inputs) files.insert(path);
  const Renaming names = copy_names(files);
  std::vector<InputCopy> copies;
  if (names.empty()) return copies;
  const Value scenario = text.scenario();
  for (const auto& [path, name] : names) {
    if (std::error_code unknown; !std::filesystem::exists(path, unknown)) continue;
    InputCopy copy{path, std::string(inputs_folder) + name, read_file(path)};
    if (stable_hash(copy.content) != text.inputs.at(path)) continue;
    rename_cells(copy, scenario, names, tables);
    copies.push_back(std::move(copy));
  }
  return copies;
}

std::string portable_record(const std::string& record, const std::vector<InputCopy>& copies) {
  RecordText text(record);
  Renaming names;
  for (const InputCopy& copy : copies) {
    if (!text.inputs.contains(copy.source)) continue;
    names[copy.source] = copy.name;
    text.inputs[copy.source] = stable_hash(copy.content);
  }
  return names.empty() ? record : rewritten_record(std::move(text), names);
}

std::string located_record(const std::string& record, const std::string& folder) {
  RecordText text(record);
  Renaming names;
  for (const auto& [path, checksum] : text.inputs) {
    if (!path.starts_with(inputs_folder)) continue;
    names[path] = std::filesystem::absolute(Path(folder) / path).lexically_normal();
  }
  return names.empty() ? record : rewritten_record(std::move(text), names);
}

void make_portable(Results& results, const std::vector<InputCopy>& copies) {
  for (auto& [name, content] : results.files) {
    if (name.ends_with(".toml")) content = portable_record(content, copies);
  }
  for (const InputCopy& copy : copies) results.files[copy.name] = copy.content;
  for (std::string& warning : results.warnings) warning = without_folders(warning);
  if (results.facts.contains("command")) {
    results.facts["command"] = without_folders(results.facts["command"]);
  }
}

void label_inputs_by_copies(Plan& plan, const std::set<std::string>& files) {
  const Renaming names = copy_names(files);
  if (names.empty()) return;
  for (Axis& axis : plan.axes) {
    for (Level& level : axis.levels) {
      for (Cell& cell : level.labels) {
        std::string* label = std::get_if<std::string>(&cell);
        if (label == nullptr || label->find('/') == std::string::npos) continue;
        for (const auto& [path, name] : names) {
          const std::string copy = std::string(inputs_folder) + name;
          if (*label == path) *label = copy;
          replace_all(*label, Value(path).to_toml(), Value(copy).to_toml());
        }
      }
    }
  }
}

}  // namespace epitie::study
