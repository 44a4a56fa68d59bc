#include "study/execution/run_codec.hpp"

#include <bit>
#include <cstring>

namespace epitie::study {
namespace {

static_assert(std::endian::native == std::endian::little, "saved runs are little-endian");

struct Encoder {
  std::string bytes;

  void count(std::size_t size) {
    const auto narrow = static_cast<std::uint32_t>(size);
    bytes.append(reinterpret_cast<const char*>(&narrow), sizeof narrow);
  }
  void text(const std::string& value) {
    count(value.size());
    bytes += value;
  }
  void numbers(const std::vector<double>& values) {
    count(values.size());
    bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
  }
  void texts(const std::vector<std::string>& values) {
    count(values.size());
    for (const std::string& value : values) text(value);
  }
  void table(const Table& value) {
    count(value.columns.size());
    for (const Column& column : value.columns) {
      text(column.name);
      count(column.is_text ? 1 : 0);
      column.is_text ? texts(column.texts) : numbers(column.numbers);
    }
  }
};

struct Decoder {
  std::string_view bytes;

  std::string_view take(std::size_t size) {
    if (size > bytes.size()) throw RunError("a saved run is damaged; remove the unfinished runs");
    const std::string_view taken = bytes.substr(0, size);
    bytes.remove_prefix(size);
    return taken;
  }
  std::size_t count() {
    std::uint32_t size = 0;
    std::memcpy(&size, take(sizeof size).data(), sizeof size);
    return size;
  }
  std::string text() { return std::string(take(count())); }
  std::vector<double> numbers() {
    const std::string_view taken = take(count() * sizeof(double));
    std::vector<double> values(taken.size() / sizeof(double));
    if (!values.empty()) std::memcpy(values.data(), taken.data(), taken.size());
    return values;
  }
  std::vector<std::string> texts() {
    std::vector<std::string> values;
    for (std::size_t left = count(); left > 0; --left) values.push_back(text());
    return values;
  }
  Table table() {
    Table value;
    for (std::size_t left = count(); left > 0; --left) {
      Column& column = value.columns.emplace_back(Column{.name = text(), .is_text = count() == 1});
      if (column.is_text) {
        column.texts = texts();
      } else {
        column.numbers = numbers();
      }
    }
    return value;
  }
};

}  // namespace

std::string encode_runs(const std::vector<Run>& runs) {
  Encoder out;
  out.count(runs.size());
  for (const Run& run : runs) {
    out.numbers(run.outcomes);
    out.numbers(run.series);
    out.numbers(run.working);
    out.texts(run.warnings);
    out.count(run.details.size());
    for (const auto& [name, table] : run.details) {
      out.text(name);
      out.table(table);
    }
  }
  for (const Run& run : runs) {
    out.count(run.workings.lists.size());
    for (const Workings::List& list : run.workings.lists) {
      out.text(list.name);
      out.numbers(list.numbers);
    }
  }
  return std::move(out.bytes);
}

std::vector<Run> decode_runs(std::string_view bytes) {
  Decoder in{bytes};
  std::vector<Run> runs;
  for (std::size_t left = in.count(); left > 0; --left) {
    Run& run = runs.emplace_back(Run{.outcomes = in.numbers(),
                                     .series = in.numbers(),
                                     .working = in.numbers(),
                                     .warnings = in.texts()});
    for (std::size_t tables = in.count(); tables > 0; --tables) {
      const std::string name = in.text();
      run.details[name] = in.table();
    }
  }
  if (in.bytes.empty()) return runs;  // format 1 ends here
  for (Run& run : runs) {
    for (std::size_t lists = in.count(); lists > 0; --lists) {
      run.workings.lists.push_back({.name = in.text(), .numbers = in.numbers()});
    }
  }
  return runs;
}

std::string encode_texts(const std::vector<std::string>& texts) {
  Encoder out;
  out.texts(texts);
  return std::move(out.bytes);
}

std::vector<std::string> decode_texts(std::string_view bytes) { return Decoder{bytes}.texts(); }

}  // namespace epitie::study
