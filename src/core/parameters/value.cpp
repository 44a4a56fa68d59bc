#include "core/parameters/value.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/parameters/layers.hpp"
#include "core/text.hpp"

namespace epitie {
namespace {

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    const auto code = static_cast<unsigned char>(letter);
    result += code < 0x20 || code == 0x7f ? fmt::format("\\u{:04X}", code) : std::string(1, letter);
  }
  return result + '"';
}

std::optional<std::size_t> list_position(const Value::List& list, std::string_view part) {
  const std::optional<double> position = parse_number(part);
  if (!position || *position != std::floor(*position) || *position < 1 ||
      *position > static_cast<double>(list.size())) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(*position) - 1;
}

}  // namespace

bool is_schedule_field(std::string_view name) {
  return name == "years" || name == "values" || name == "shape" || name == "before" ||
         name == "schedule" || name == "column" || name == "where" || name == "scale";
}

std::string toml_key(std::string_view name) {
  const bool bare = !name.empty() && std::all_of(name.begin(), name.end(), [](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9') || letter == '_' || letter == '-';
  });
  return bare ? std::string(name) : toml_string(name);
}

std::vector<std::string> key_parts(std::string_view key) {
  std::vector<std::string> parts(1);
  bool quoted = false;
  for (std::size_t i = 0; i < key.size(); ++i) {
    if (quoted && key[i] == '\\' && i + 1 < key.size()) {
      parts.back() += key[++i];
    } else if (key[i] == '"') {
      quoted = !quoted;
    } else if (key[i] == '.' && !quoted) {
      parts.emplace_back();
    } else {
      parts.back() += key[i];
    }
  }
  return parts;
}

std::optional<double> Value::number() const {
  if (const auto* integer = whole()) return static_cast<double>(*integer);
  if (const auto* real = std::get_if<double>(&data_)) return *real;
  return std::nullopt;
}

std::optional<Quantity> Value::quantity() const {
  if (const std::optional<double> plain = number()) return Quantity{.amount = *plain};
  return text() ? parse_quantity(*text()) : std::nullopt;
}

bool Value::is_schedule() const {
  return child("schedule") != nullptr || (child("years") != nullptr && child("values") != nullptr);
}

const Value* Value::child(std::string_view name) const {
  if (const Entries* table = entries()) {
    for (const auto& [key, value] : *table) {
      if (key == name) return &value;
    }
  }
  return nullptr;
}

const Value* Value::find(std::string_view key) const {
  if (key.find_first_of(".\"") == std::string_view::npos && entries()) return child(key);
  const Value* node = this;
  for (const std::string& part : key_parts(key)) {
    if (const List* items = node->list()) {
      const std::optional<std::size_t> position = list_position(*items, part);
      node = position ? &(*items)[*position] : nullptr;
    } else {
      node = node->child(part);
    }
    if (node == nullptr) break;
  }
  return node;
}

void Value::put(std::string_view name, Value value) {
  auto& table = std::get<Entries>(data_);
  for (auto& [key, existing] : table) {
    if (key == name) {
      existing = std::move(value);
      return;
    }
  }
  table.emplace_back(name, std::move(value));
}

std::optional<Value> Value::take(std::string_view name) {
  auto& table = std::get<Entries>(data_);
  const auto entry = std::find_if(table.begin(), table.end(),
                                  [&](const auto& pair) { return pair.first == name; });
  if (entry == table.end()) return std::nullopt;
  Value value = std::move(entry->second);
  table.erase(entry);
  return value;
}

void Value::merge(const Value& other) {
  for (const auto& [name, value] : std::get<Entries>(other.data_)) merge_entry(name, value);
}

void Value::merge_entry(std::string_view name, const Value& other) {
  const Value* old = child(name);
  if (other.text() && *other.text() == "none" && old != nullptr) {
    take(name);
    return;
  }
  Value merged = other;
  if (other.is_schedule()) {
    const Value* before = other.child("before");
    if (old != nullptr && *old != Value("none") && (before == nullptr || is_inherited(*before))) {
      merged.put("before", *old);
    }
  } else if (other.entries()) {
    const bool edits_schedule = std::ranges::all_of(
        *other.entries(), [](const auto& entry) { return is_schedule_field(entry.first); });
    merged.data_ = Entries{};
    if (old != nullptr && *old != Value("none")) {
      if (!old->entries()) {
        merged.put(edits_schedule && !other.entries()->empty() ? "before" : "other", *old);
      } else if (old->is_schedule() && !edits_schedule) {
        merged.put("other", *old);
      } else {
        merged.data_ = old->data_;
      }
    }
    merged.merge(other);
  }
  if (old != nullptr) merged.layer = old->layer;
  put(name, std::move(merged));
}

void Value::set(std::string_view key, const Value& value) { set_path(key_parts(key), 0, value); }

void Value::set_path(const std::vector<std::string>& path, std::size_t depth, const Value& value) {
  const std::string& part = path[depth];
  const bool last = depth + 1 == path.size();
  if (auto* items = std::get_if<List>(&data_)) {
    const std::optional<std::size_t> position = list_position(*items, part);
    if (!position || !(last || (*items)[*position].entries() || (*items)[*position].list())) {
      throw InputError("{}: \"{}\" should be a position in the list, from 1 to {}", join(path, "."),
                       part, items->size());
    }
    if (last) {
      (*items)[*position] = value;
    } else {
      (*items)[*position].set_path(path, depth + 1, value);
    }
    return;
  }
  for (auto& [name, inner] : std::get<Entries>(data_)) {
    if (name != part || last) continue;
    if (inner.list() ||
        (inner.entries() && (!inner.is_schedule() || is_schedule_field(path[depth + 1])))) {
      inner.set_path(path, depth + 1, value);
      return;
    }
  }
  Value nested = value;
  for (std::size_t i = path.size() - 1; i > depth; --i) {
    Value table;
    table.source = value.source;
    table.line = value.line;
    table.layer = table.last_layer = value.last_layer;
    table.put(path[i], std::move(nested));
    nested = std::move(table);
  }
  merge_entry(part, nested);
}

std::string Value::to_toml() const {
  if (flag()) return *flag() ? "true" : "false";
  if (whole()) return std::to_string(*whole());
  if (text()) return toml_string(*text());
  if (const std::optional<double> real = number()) {
    const std::string digits = fmt::format("{}", *real);
    return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
  }
  std::vector<std::string> parts;
  if (list()) {
    for (const Value& item : *list()) parts.push_back(item.to_toml());
    return "[" + join(parts) + "]";
  }
  for (const auto& [name, value] : *entries()) {
    parts.push_back(toml_key(name) + " = " + value.to_toml());
  }
  return parts.empty() ? "{}" : "{ " + join(parts) + " }";
}

std::string Value::where() const {
  if (!source) return "";
  return line > 0 ? fmt::format("{}:{}", source->name, line) : source->name;
}

bool Value::operator==(const Value& other) const {
  if (number() && other.number() && !(whole() && other.whole())) return number() == other.number();
  return data_ == other.data_;
}

}  // namespace epitie
