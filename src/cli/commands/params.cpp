#include "cli/command.hpp"
#include "core/text.hpp"
#include "io/results/csv_writer.hpp"
#include "models/models.hpp"
#include "study/design/parameter_table.hpp"

namespace epitie::cli {
namespace {

/// One row of the parameter table, for people to read.
struct ListedKey {
  const Table& table;
  std::size_t row;

  std::string operator[](std::string_view column) const { return table.column(column).text(row); }
  bool opens_model() const {
    return row == 0 || (*this)["model"] != ListedKey{table, row - 1}["model"];
  }
  std::string accepts() const {
    std::vector<std::string> parts{(*this)["type"], (*this)["unit"], (*this)["range"]};
    if ((*this)["varies"] == "1") parts.emplace_back("by year or group");
    std::erase(parts, "");
    return join(parts);
  }
};

std::string keys_as_text(const Table& table) {
  std::string text;
  for (ListedKey key{table, 0}; key.row < table.rows(); ++key.row) {
    if (key.opens_model())
      text += fmt::format("{}== {} ==\n", text.empty() ? "" : "\n", key["model"]);
    text += fmt::format("\n{}{}  ({})\n    {}\n", key["key"],
                        key["default"].empty() ? "" : " = " + key["default"], key.accepts(),
                        key["help"]);
    if (!key["source"].empty()) text += fmt::format("    Source: {}\n", key["source"]);
  }
  return text;
}

std::string markdown_cell(const std::string& text, bool code = false) {
  std::string cell = join(split(text, '|'), "\\|");
  if (code) return cell.empty() ? "" : "`" + cell + "`";
  return join(split(cell, '<'), "&lt;");
}

std::string keys_as_markdown(const Table& table) {
  std::string text;
  for (ListedKey key{table, 0}; key.row < table.rows(); ++key.row) {
    if (key.opens_model()) {
      text += fmt::format(
          "{}## {}\n\n| Key | Default | Accepts | Meaning | Source |\n|---|---|---|---|---|\n",
          text.empty() ? "" : "\n", key["model"]);
    }
    text += fmt::format("| {} | {} | {} | {} | {} |\n", markdown_cell(key["key"], true),
                        markdown_cell(key["default"], true), markdown_cell(key.accepts()),
                        markdown_cell(key["help"]), markdown_cell(key["source"]));
  }
  return text;
}

void print_parameters(const Arguments& arguments) {
  const std::string format = arguments.text("--format").value_or("text");
  if (format != "text" && format != "csv" && format != "markdown") {
    throw InputError("--format {} should be text, csv or markdown", format);
  }
  const Table table = study::parameter_table(all_models(), arguments.text("MODEL").value_or(""));
  fmt::print("{}", format == "csv"    ? to_csv(table)
                   : format == "text" ? keys_as_text(table)
                                      : keys_as_markdown(table));
}

}  // namespace

Command params_command() {
  return {.name = "params",
          .summary = "List every key, with its unit, range, default and source",
          .options = {{"MODEL", "", "One model, or \"study\" for the keys that all share"},
                      {"--format", "FORMAT", "text (the default), csv or markdown"}},
          .examples = {"epitie params network", "epitie params --format csv > keys.csv"},
          .action = print_parameters};
}

}  // namespace epitie::cli
