#include "io/tables/labels.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie {
namespace {

// Each list holds `name_key`s, with a space before each.
constexpr std::string_view female_words =
    " f w female females woman women fmle sexfmle girl girls femme femmes feminin feminine fille "
    "filles mulher mulheres feminino feminina rapariga ";
constexpr std::string_view male_words =
    " m male males man men mle sexmle boy boys homme hommes masculin masculine garcon garcons "
    "homem homens masculino masculina rapaz ";
constexpr std::string_view both_words =
    " both all total bothsexes bothsex allsexes btsx sexbtsx maleandfemale malesandfemales "
    "femaleandmale menandwomen womenandmen ensemble tous lesdeux lesdeuxsexes deuxsexes ambos "
    "ambossexos ambosossexos todos ";

constexpr std::string_view yes_words = " y yes t true oui vrai sim verdadeiro case cas caso ";
constexpr std::string_view no_words =
    " n no f false non faux nao falso control temoin controlo controle ";
constexpr std::string_view positive_words =
    " pos positive positif positivo positiva seropositive seropositif seropositivo seropositiva "
    "reactive reactif reactivo reativo reagente infected infecte infectado infetado ";
constexpr std::string_view negative_words =
    " neg negative negatif negativo negativa seronegative seronegatif seronegativo seronegativa "
    "nonreactive notreactive nonreactif naoreactivo naoreativo naoreagente uninfected notinfected "
    "noninfecte naoinfectado naoinfetado ";
/// What may stand around a test's result, as in "HIV-1 & HIV-2 positive".
constexpr std::string_view test_words =
    " hiv hiv1 hiv2 vih vih1 vih2 1 2 and et e for au ao test tested result ";

/// Whole labels only.
constexpr std::string_view short_no_value_words =
    " dk dkn na nr ns nsp nd so niu skip skipped error erreur erro blank invalid invalide invalido "
    "absent ausente ";
constexpr std::string_view no_value_words =
    " dontknow donotknow doesntknow doesnotknow didntknow notknown unknown notsure unsure "
    "dontremember donotremember doesnotremember cantremember cannotremember dontrecall missing "
    "systemmissing sysmiss refused refusal refuse declined prefernot noanswer noresponse "
    "nonresponse noresult nodata notanswered notascertained notapplicable inapplicable "
    "notavailable notasked notstated notreported notrecorded notspecified notdetermined nottested "
    "notdone notinuniverse notdejure notadejure inconsistent flagged indetermin undetermined "
    "inconclusive equivocal "
    "nesaitpas nesaispas jenesaispas nesesouvient inconnu inconnue manquant manquante "
    "valeurmanquante donneemanquante refus arefuse sansreponse nonreponse pasdereponse sansobjet "
    "nonapplicable nonconcerne nondeclare nonrenseigne nondisponible nonteste incoherent "
    "naosabe naosei naoselembra naolembra desconhecido desconhecida ignorado emfalta faltante "
    "omisso ausenciadeinformacao recusa recusou recusado semresposta naorespondeu naoresponde "
    "seminformacao semdados naoaplicavel naoseaplica naodeclarado naoinformado naotestado "
    "inconsistente inconclusivo prefernottosay prefernottoanswer indeterminate indeterminant "
    "indetermine indeterminado ";

/// Without the code that some programs put in front: "1. Yes", "[2] No", "3 = Refused".
std::string_view without_numbering(std::string_view label) {
  const std::size_t digits = label.find_first_not_of("[( -");
  if (digits == std::string_view::npos) return label;
  const std::size_t after = label.find_first_not_of("0123456789", digits);
  if (after == digits || after == std::string_view::npos) return label;
  const std::size_t word = label.find_first_not_of(".)]:=- ", after);
  if (word == after || word == std::string_view::npos) return label;
  return label[word] >= '0' && label[word] <= '9' ? label : label.substr(word);
}

/// The "yes" of "Yes, last month", and the "no" of "No / don't know".
std::string leading_part(std::string_view label) {
  const std::string text = folded(without_numbering(label));
  std::size_t end = text.find_first_of(",;:/(", 1);
  for (const char* link : {" or ", " ou ", " - "}) end = std::min(end, text.find(link));
  return name_key(trim(std::string_view(text).substr(0, end)));
}

std::optional<bool> result_named(std::string_view label) {
  const std::string_view text = trim(without_numbering(label));
  std::vector<std::string> words = words_of(text);
  std::erase_if(words, [](const std::string& word) { return is_among(word, test_words); });
  const std::string key = join(words, "");
  if (key.empty() && !text.empty() && (text.back() == '+' || text.back() == '-')) {
    // "1+" and "2-" are numbers.
    if (text.front() < '0' || text.front() > '9') return text.back() == '+';
  }
  if (is_among(key, positive_words)) return true;
  return is_among(key, negative_words) ? std::optional(false) : std::nullopt;
}

}  // namespace

std::optional<Sex> sex_named(std::string_view label) {
  const std::string key = name_key(without_numbering(label));
  if (is_among(key, female_words)) return Sex::female;
  if (is_among(key, male_words)) return Sex::male;
  if (is_among(key, both_words)) return Sex::both;
  return std::nullopt;
}

std::optional<bool> answer_named(std::string_view label) {
  if (const std::optional<double> number = parse_number(label)) {
    return *number == 0 || *number == 1 ? std::optional(*number == 1) : std::nullopt;
  }
  if (says_no_value(label) == NoValue::said) return std::nullopt;
  const std::string key = leading_part(label);
  // A letter alone is an answer, but not the "N" of "N/A".
  if (key.size() > 1 || key == name_key(without_numbering(label))) {
    if (is_among(key, yes_words)) return true;
    if (is_among(key, no_words)) return false;
  }
  return result_named(label);
}

NoValue says_no_value(std::string_view label) {
  const std::string whole = name_key(without_numbering(label));
  for (const std::string& key : {whole, leading_part(label)}) {
    if (is_among(key, short_no_value_words) || is_among(key, no_value_words)) return NoValue::said;
  }
  constexpr std::size_t shortest = 5;
  if (no_value_words.find(" " + whole.substr(0, shortest)) == std::string_view::npos)
    return NoValue::not_said;
  for (std::size_t size = shortest; size < std::min<std::size_t>(whole.size(), 24); ++size) {
    if (is_among(whole.substr(0, size), no_value_words)) return NoValue::perhaps;
  }
  return NoValue::not_said;
}

void refuse_cell(const Table& table, const Column& column, std::size_t row,
                 std::string_view accepted) {
  if (column.is_missing(row)) {
    throw InputError("{}: {} is empty, but takes {}", table.where(row), shortened(column.name),
                     accepted);
  }
  const std::string cell = shortened(column.text(row));
  const std::string label = shortened(label_of(column, row));
  throw InputError("{}: column \"{}\" has \"{}\"{}, but takes {}", table.where(row),
                   shortened(column.name), cell,
                   label == cell ? "" : ", labelled \"" + label + "\"", accepted);
}

std::string label_of(const Column& column, std::size_t row) {
  if (column.is_text || column.is_missing(row)) return column.text(row);
  const auto label = column.labels.find(column.numbers[row]);
  return label == column.labels.end() ? column.text(row) : label->second;
}

bool reads_as_yes(const Table& table, const Column& column, std::size_t row) {
  if (const std::optional<bool> answer = answer_named(label_of(column, row))) return *answer;
  if (const std::optional<bool> answer = answer_named(column.text(row))) return *answer;
  refuse_cell(table, column, row, "1 or 0, yes or no, true or false");
}

bool reads_as_male(const Table& table, const Column& sex, std::size_t row, SexCodes codes) {
  const Sex named = sex_named(label_of(sex, row)).value_or(Sex::both);
  if (lower(sex.name) == "male" && (named == Sex::both || lower(sex.text(row)) == "f")) {
    return reads_as_yes(table, sex, row);
  }
  if (named != Sex::both) return named == Sex::male;
  const std::string code = sex.text(row);
  if (codes == SexCodes::one_for_men && (code == "1" || code == "2")) return code == "1";
  refuse_cell(table, sex, row,
              codes == SexCodes::refused ? "male or female (M or F)"
                                         : "male or female, M or F, or 1 for men and 2 for "
                                           "women; name it \"male\" if it holds 1 and 0");
}

}  // namespace epitie
