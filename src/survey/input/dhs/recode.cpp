#include "survey/input/dhs/recode.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <numeric>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/column_roles.hpp"
#include "survey/input/columns.hpp"
#include "survey/targets/targets.hpp"

namespace epitie::survey {
namespace dhs {
namespace {

constexpr const char* wanted_recodes = "give the women's (IR), men's (MR) or HIV (AR) recode";
constexpr const char* flat_remedy =
    "download the Stata version, whose name ends in DT.zip, and give that";

/// DHS's flat and hierarchical files have records of digits and spaces, with no header.
bool is_flat_ascii(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string line(200, '\0');
  std::ifstream file(path, std::ios::binary);
  line.resize(file.read(line.data(), static_cast<std::streamsize>(line.size())).gcount());
  line.resize(std::min(line.size(), line.find_first_of("\r\n")));
  const auto is_plain = [](char c) { return c == ' ' || (c >= '0' && c <= '9'); };
  const auto is_mark = [](char c) { return c < ' ' || c == ',' || c == ';' || c == '|'; };
  return trim(line).size() >= 8 && is_plain(line[0]) && std::ranges::none_of(line, is_mark) &&
         3 * static_cast<std::size_t>(std::ranges::count_if(line, is_plain)) >= 2 * line.size();
}

[[noreturn]] void refuse_kind(const RecodeFile& file) {
  const std::string& source = file.table().source;
  const auto refuse = [&](const char* kind) {
    throw InputError("{} is {}; {}", source, kind, wanted_recodes);
  };
  if (file.find("hvidx")) refuse("a household members' (PR) recode, with no interviews or hiv03");
  if (file.find("hv001") || file.find("hhid")) refuse("a household (HR) recode");
  if (file.find("dhsclust")) refuse("a GPS (GE) file, which `epitie scan` reads");
  if (file.find("hivclust")) {
    throw InputError("{} is an HIV recode with no variable hiv03, the test's result", source);
  }
  if (file.find("v001") || file.find("mv001") || file.find("v012") || file.find("mv012")) {
    throw InputError("{} has no ages: {} is absent or empty", source,
                     file.find("mv001") || file.find("mv012") ? "mv012" : "v012");
  }
  throw InputError(
      "{} has no DHS variable such as v001, mv001 or hiv03; {}. If it is flat ASCII "
      "(.DAT), {}",
      source, wanted_recodes, flat_remedy);
}

/// Rows with an age, or a weight or date of birth: a merge leaves them all blank in other rows.
std::vector<bool> interviewed(const RecodeFile& file, const std::string& prefix) {
  std::vector<bool> found(file.table().rows());
  if (!file.first_filled({prefix + "v012", prefix + "v011"})) return found;
  for (const char* name : {"v012", "v011", "v005"}) {
    const Column* column = file.find(prefix + name);
    for (std::size_t row = 0; column != nullptr && row < found.size(); ++row) {
      if (!column->is_missing(row)) found[row] = true;
    }
  }
  return found;
}

/// For rows under the women's names, which men have in an AIDS Indicator Survey, and after the
/// usual way of appending the two recodes: `rename mv* v*`, with a new variable `sex`.
std::vector<double> males_among(const RecodeFile& file) {
  const Table& table = file.table();
  const Column* sex = file.first_filled({"aidsex"});
  const Column* mens_id = file.first_filled({"mcaseid"});
  if (sex == nullptr && mens_id == nullptr) {
    sex = file.first_filled({"sex", "male", "gender", "hv104"});
  }
  if (sex != nullptr) return males_in(table, sex->name);
  std::vector<double> males(table.rows());
  for (std::size_t row = 0; mens_id != nullptr && row < males.size(); ++row) {
    males[row] = mens_id->is_missing(row) ? 0 : 1;
  }
  return males;
}

}  // namespace

const std::vector<std::string>& structure_names() {
  static const std::vector<std::string> names = split(
      "mstruct sstruct smstruct shstruct struct structure sconces smconces mconces shconces "
      "hivstruct hivconces",
      ' ');
  return names;
}

RecodeFile::RecodeFile(const Table& table, std::vector<std::string>& warnings)
    : table_(table), warnings_(warnings) {
  for (const Column& column : table.columns) by_key_.try_emplace(name_key(column.name), &column);
  for (const Column& column : table.columns) by_key_.try_emplace(Header(column.name).bare, &column);
}

std::string RecodeFile::name() const {
  return std::filesystem::path(table_.source).filename().string();
}

const Column* RecodeFile::find(const std::string& variable) const {
  const auto found = by_key_.find(name_key(variable));
  return found == by_key_.end() ? nullptr : found->second;
}

const Column* RecodeFile::first_filled(const std::vector<std::string>& variables) const {
  for (const std::string& variable : variables) {
    const Column* column = find(variable);
    if (column != nullptr && !is_empty_column(*column)) return column;
  }
  return nullptr;
}

const std::vector<double>& RecodeFile::codes(const Column& column, const Variable& variable) {
  const auto [place, is_new] = codes_.try_emplace(&column);
  if (is_new) place->second = codes_in(table_, column, variable, warnings_);
  return place->second;
}

Recode::Recode(RecodeFile& file, bool male, std::vector<std::size_t> rows)
    : file_(&file), male_(male), rows_(std::move(rows)) {
  for (const Variable& variable : interview_variables()) {
    if (male && take(variable, "m" + variable.name)) {
      prefix_ = "m";
    } else {
      take(variable, variable.name);
    }
  }
}

bool Recode::take(const Variable& variable, const std::string& name) {
  const Column* column = file_->find(name);
  if (column == nullptr) return false;
  Filled found{column, nullptr, variable.special};
  if (variable.coding != Coding::name) found.codes = &file_->codes(*column, variable);
  if (found.codes != nullptr && found.codes->empty()) return false;
  const bool answered = std::ranges::any_of(rows_, [&](std::size_t row) {
    if (found.codes == nullptr) return !column->is_missing(row);
    const double code = (*found.codes)[row];
    if (variable.coding == Coding::time) return code >= 100 && code < variable.special;
    return (variable.name == "v005" ? code > 0 : code >= 0) && code < variable.special;
  });
  if (answered) filled_[packed(variable.name)] = found;
  return answered;
}

bool Recode::varies(const std::string& variable) const {
  std::string seen;
  for (const std::size_t row : rows_) {
    const std::string value = text(variable, row);
    if (seen.empty()) seen = value;
    if (!value.empty() && value != seen) return true;
  }
  return false;
}

double Recode::code(std::string_view variable, std::size_t row) const {
  const auto found = filled_.find(packed(variable));
  return found == filled_.end() ? missing : (*found->second.codes)[row];
}

double Recode::answer(std::string_view variable, std::size_t row) const {
  const auto found = filled_.find(packed(variable));
  if (found == filled_.end()) return missing;
  const double value = (*found->second.codes)[row];
  return value >= 0 && value < found->second.special ? value : missing;
}

std::string Recode::text(std::string_view variable, std::size_t row) const {
  const auto found = filled_.find(packed(variable));
  if (found == filled_.end() || found->second.column->is_missing(row)) return "";
  return found->second.column->text(row);
}

bool Recode::is_text(const std::string& variable) const {
  return has(variable) && filled_.at(packed(variable)).column->is_text;
}

std::string Recode::name(const std::string& variable) const {
  return has(variable) ? filled_.at(packed(variable)).column->name : prefix_ + variable;
}

std::string Recode::names(const std::string& variables, bool had) const {
  std::vector<std::string> found;
  for (const std::string& variable : split(variables, ' ')) {
    if (has(variable) == had) found.push_back(name(variable));
  }
  return join(found);
}

std::string Recode::who() const {
  return fmt::format("the {} of {}", male_ ? "men" : "women", file_->name());
}

std::vector<Recode> recodes_in(RecodeFile& file, std::vector<std::size_t>& others) {
  const Table& table = file.table();
  if (const Column* birth = file.first_filled({"bidx", "midx"})) {
    throw InputError(
        "{} is a births' (BR) or children's (KR) recode, with a row for each child "
        "({}) and only women who have had one; {}",
        table.source, birth->name, wanted_recodes);
  }
  const std::vector<bool> as_man = interviewed(file, "m");
  const std::vector<bool> as_woman = interviewed(file, "");
  const Column* mans_age = file.find("mv012");
  const Column* womans_age = file.find("v012");
  std::vector<double> males;
  std::array<std::vector<std::size_t>, 2> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    // Whoever appends the two recodes may copy a man's age to v012.
    if (mans_age && womans_age && !mans_age->is_missing(row) && !womans_age->is_missing(row) &&
        mans_age->cell(row) != womans_age->cell(row)) {
      throw InputError(
          "{} is a couples' (CR) recode, with only people who live in a union; give the women's "
          "(IR) and men's (MR)",
          table.source);
    }
    if (as_man[row]) {
      rows[1].push_back(row);
      continue;
    }
    if (as_woman[row] && males.empty()) males = males_among(file);
    const bool known = as_woman[row] && !std::isnan(males[row]);
    (known ? rows[males[row] == 1 ? 1 : 0] : others).push_back(row);
  }
  std::vector<Recode> recodes;
  for (const std::size_t sex : {0, 1}) {
    if (!rows[sex].empty()) recodes.emplace_back(file, sex == 1, std::move(rows[sex]));
  }
  if (recodes.empty() && table.rows() == 0 && !table.columns.empty()) {
    throw InputError("{} has no rows", table.source);
  }
  // Merged results do not make a file whose ages are all blank into an HIV recode.
  const bool has_answers = file.first_filled({"v005", "mv005", "v527", "mv527"}) != nullptr;
  if (recodes.empty() && (file.find("hiv03") == nullptr || has_answers)) refuse_kind(file);
  return recodes;
}

}  // namespace dhs

std::vector<std::string> dhs_columns() {
  std::vector<std::string> names = split(
      "caseid mcaseid aidsex sex male gender hivclust hivnumb hivline hiv03 hiv05 hv001 hv002 "
      "hvidx hv104 hhid bidx midx dhsclust",
      ' ');
  names.insert(names.end(), dhs::structure_names().begin(), dhs::structure_names().end());
  for (const dhs::Variable& variable : dhs::interview_variables()) {
    names.insert(names.end(), {variable.name, "m" + variable.name});
  }
  return names;
}

Table read_dhs_recode(const std::string& path, ReadOptions options) {
  if (dhs::is_flat_ascii(path)) {
    throw InputError("{} is flat ASCII, which has no variable names and is not read; {}", path,
                     dhs::flat_remedy);
  }
  options.optional = dhs_columns();
  options.as_text = {"caseid", "mcaseid"};
  return read_table(path, options);
}

}  // namespace epitie::survey
