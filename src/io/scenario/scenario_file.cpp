#include "io/scenario/scenario_file.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/tables/encoding.hpp"

namespace epitie {
namespace {

constexpr std::size_t max_scenario_bytes = 1 << 22;
constexpr int max_scenario_depth = 32;

Value from_toml(const toml::node& node, const std::shared_ptr<const Source>& source, bool lines,
                int depth = 0);

Value from_toml_table(const toml::table& table, const std::shared_ptr<const Source>& source,
                      bool lines, int depth) {
  // toml++ sorts keys by name, but the order written sets the order of sweeps and layers.
  std::vector<std::pair<const toml::key*, const toml::node*>> written;
  for (const auto& [key, node] : table) written.emplace_back(&key, &node);
  std::stable_sort(written.begin(), written.end(), [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  Value::Entries entries;
  for (const auto& [key, node] : written) {
    entries.emplace_back(key->str(), from_toml(*node, source, lines, depth + 1));
  }
  return entries;
}

Value from_toml(const toml::node& node, const std::shared_ptr<const Source>& source, bool lines,
                int depth) {
  const std::uint32_t line = node.source().begin.line;
  if (depth > max_scenario_depth) {
    throw InputError("{}:{}: keys are nested over {} deep", source->name, line, max_scenario_depth);
  }
  Value value;
  if (const toml::table* table = node.as_table()) {
    value = from_toml_table(*table, source, lines, depth);
  } else if (const toml::array* array = node.as_array()) {
    Value::List items;
    for (const toml::node& item : *array)
      items.push_back(from_toml(item, source, lines, depth + 1));
    value = std::move(items);
  } else if (node.is_string()) {
    value = node.as_string()->get();
  } else if (node.is_integer()) {
    value = node.as_integer()->get();
  } else if (node.is_floating_point()) {
    value = node.as_floating_point()->get();
  } else if (node.is_boolean()) {
    value = node.as_boolean()->get();
  } else {
    throw InputError("{}:{}: dates and times are not accepted; give a year, such as 2027.5",
                     source->name, line);
  }
  value.source = source;
  value.line = lines ? line : 0;
  return value;
}

/// toml++ limits how deep brackets nest, but recurses once for each part of a dotted key.
toml::table parse_toml(std::string_view text, const Source& source) {
  std::size_t number = 0;
  for (const std::string& line : split(text, '\n')) {
    ++number;
    // A list of numbers has a comma for each point.
    if (std::ranges::count(line, '.') - std::ranges::count(line, ',') < 1000) continue;
    throw InputError("{}:{}: keys are nested over {} deep", source.name, number,
                     max_scenario_depth);
  }
  return toml::parse(text);
}

bool is_builtin_scenario(const std::string& name) {
  return builtin_files().contains(name + ".toml");
}

[[noreturn]] void refuse_scenario_name(const std::string& where, const std::string& name) {
  const std::optional<std::string> nearest = nearest_word(name, builtin_scenarios());
  throw InputError("{}\"{}\" is neither a file nor a built-in scenario; {}", where, name,
                   nearest ? "did you mean \"" + *nearest + "\"?"
                           : "the built-in ones are " + join(builtin_scenarios()));
}

/// TOML is UTF-8, but Windows PowerShell writes UTF-16 for `epitie new ghana > mine.toml`.
std::string read_scenario_text(const std::string& path) {
  std::string bytes = read_file(path, max_scenario_bytes);
  if (!bytes.starts_with("\xFF\xFE") && !bytes.starts_with("\xFE\xFF")) return bytes;
  const ReadOptions options;
  return tables::decode(bytes, {path, options}).text;
}

/// The first percentage outside quotes, which TOML lacks; empty if there is none.
std::string_view bare_percentage(std::string_view line) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size() && (quote != 0 || line[i] != '#'); ++i) {
    if (quote != 0) {
      if (line[i] == quote) quote = 0;
    } else if (line[i] == '"' || line[i] == '\'') {
      quote = line[i];
    } else if (line[i] == '%') {
      const std::size_t start = line.find_last_of("=[,", i) + 1;
      const std::string_view bare = trim(line.substr(start, line.find_first_of(",]}#", i) - start));
      if (parse_quantity(bare)) return bare;
    }
  }
  return {};
}

/// A shell takes quotes away, so `--set` does without them in a list too.
std::string with_percentages_quoted(std::string_view text) {
  std::string quoted;
  for (std::string_view bare = bare_percentage(text); !bare.empty(); bare = bare_percentage(text)) {
    const std::size_t start = bare.data() - text.data();
    quoted.append(text.substr(0, start)).append("\"").append(bare).append("\"");
    text.remove_prefix(start + bare.size());
  }
  return quoted.append(text);
}

Value resolve_chain(Value scenario, std::vector<std::string>& chain);

/// `chain` holds the scenarios that led here, so that a cycle is seen.
Value load_link(const std::string& name, const std::string& directory, const std::string& where,
                std::vector<std::string>& chain) {
  namespace fs = std::filesystem;
  std::string path = name.starts_with("builtin:") ? name : (fs::path(directory) / name).string();
  if (is_builtin_scenario(name)) path = "builtin:" + name + ".toml";
  const bool builtin = path.starts_with("builtin:");
  std::error_code unknown;
  if (!builtin && !fs::exists(path, unknown)) refuse_scenario_name(where, name);

  const fs::path real = builtin ? fs::path() : fs::canonical(path, unknown);
  const std::string identity = real.empty() ? path : real.string();
  const bool seen = std::count(chain.begin(), chain.end(), identity) > 0;
  chain.push_back(identity);
  if (seen) throw InputError("{}makes a cycle: {}", where, join(chain, " extends "));

  const Source source{path, builtin ? "builtin:" : fs::absolute(path).parent_path().string()};
  return resolve_chain(parse_scenario(read_scenario_text(path), source), chain);
}

Value resolve_chain(Value scenario, std::vector<std::string>& chain) {
  const std::optional<Value> parent = scenario.take("extends");
  if (!parent) return scenario;
  const std::string where = parent->source ? parent->where() + ": extends " : "extends ";
  if (!parent->text() || parent->text()->empty()) {
    throw InputError("{}= {} should be a built-in name or a file's path, in quotes", where,
                     parent->to_toml());
  }
  Value base =
      load_link(*parent->text(), parent->source ? parent->source->directory : "", where, chain);
  // A built-in title names a place or years, which whoever extends it may well have changed.
  const Value* title = base.child("title");
  if (title != nullptr && title->text() && title->where().starts_with("builtin:") &&
      !where.starts_with("builtin:")) {
    base.put("title", "Adapted from: " + *title->text());
  }
  lay_over(base, scenario);
  return base;
}

bool is_plain_table(const Value& value) {
  return value.entries() != nullptr && !value.entries()->empty() && !value.is_schedule();
}

void write_toml_entry(std::string& text, const std::string& key, const Value& value) {
  constexpr std::size_t width = 96;
  const std::string line = key + " = " + value.to_toml();
  if (line.size() <= width || !is_plain_table(value)) {
    text += line + "\n";
    return;
  }
  for (const auto& [name, inner] : *value.entries()) {
    write_toml_entry(text, key + "." + toml_key(name), inner);
  }
}

/// Only tables that end the section get headings of their own, which keeps the entries' order.
void write_toml_section(std::string& text, const std::string& key, const Value& table, int depth) {
  const Value::Entries& entries = *table.entries();
  std::size_t inline_count = entries.size();
  while (depth < 2 && inline_count > 0 && is_plain_table(entries[inline_count - 1].second) &&
         entries[inline_count - 1].first.find('.') == std::string::npos) {
    --inline_count;
  }
  if (inline_count > 0 || entries.empty()) text += "\n[" + key + "]\n";
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto& [name, value] = entries[i];
    if (i < inline_count) {
      write_toml_entry(text, toml_key(name), value);
    } else {
      write_toml_section(text, key + "." + toml_key(name), value, depth + 1);
    }
  }
}

}  // namespace

std::vector<std::string> builtin_scenarios() {
  constexpr std::string_view ending = ".toml";
  std::vector<std::string> names;
  for (const auto& [path, content] : builtin_files()) {
    if (path.ends_with(ending) && path.find('/') == std::string_view::npos) {
      names.emplace_back(path.substr(0, path.size() - ending.size()));
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string builtin_scenario_text(const std::string& name) {
  if (is_builtin_scenario(name)) return read_file("builtin:" + name + ".toml");
  throw InputError("there is no built-in scenario \"{}\"; they are: {}", name,
                   join(builtin_scenarios()));
}

Value load_scenario(const std::string& name_or_path) {
  std::vector<std::string> chain;
  return load_link(name_or_path, "", "", chain);
}

Value resolve_extends(Value scenario) {
  std::vector<std::string> chain;
  return resolve_chain(std::move(scenario), chain);
}

Value parse_scenario(std::string_view text, const Source& source) {
  try {
    return from_toml(parse_toml(text, source), std::make_shared<const Source>(source), true);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view bare = bare_percentage(lines[line - 1]);
    throw InputError(
        "{}:{}: not valid TOML: {}\n  {:.120}{}", source.name, line, error.description(),
        trim(lines[line - 1]),
        bare.empty() ? "" : fmt::format("\n  put a percentage in quotes: \"{}\"", bare));
  }
}

Value parse_value(std::string_view text, const Source& source) {
  text = trim(text);
  const auto shared = std::make_shared<const Source>(source);
  // A "#" outside quotes would start a comment, and so cut bare text short.
  const bool structured = text.find_first_of("[{\"") == 0;
  try {
    const toml::table document = parse_toml("value = " + std::string(text), source);
    const toml::node& node = *document.get("value");
    if (document.size() == 1 && !node.is_date() && !node.is_time() && !node.is_date_time() &&
        (structured || text.find('#') == std::string_view::npos)) {
      return from_toml(node, shared, false);
    }
  } catch (const toml::parse_error& error) {
    if (const std::string quoted = with_percentages_quoted(text); structured && quoted != text) {
      return parse_value(quoted, source);
    }
    if (structured) {
      throw InputError("{}: {} is not a TOML value: {}", source.name, shortened(text, 400),
                       error.description());
    }
  }
  const std::optional<double> number = parse_number(text);  // such as ".5", which TOML lacks
  Value value = number ? Value(*number) : Value(std::string(text));
  value.source = shared;
  return value;
}

std::string scenario_to_toml(const Value& scenario) {
  std::string text;
  for (const auto& [name, value] : *scenario.entries()) {
    if (!is_plain_table(value)) write_toml_entry(text, toml_key(name), value);
  }
  for (const auto& [name, value] : *scenario.entries()) {
    if (is_plain_table(value)) write_toml_section(text, toml_key(name), value, 1);
  }
  return text;
}

}  // namespace epitie
