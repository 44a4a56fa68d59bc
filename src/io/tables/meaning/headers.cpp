#include "io/tables/meaning/headers.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "core/text.hpp"
#include "io/tables/encoding.hpp"

namespace epitie {
namespace {

bool is_word_byte(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || (byte & 0x80) != 0;
}

bool has_word(const std::vector<std::string>& words,
              std::initializer_list<std::string_view> wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

/// Where the unit begins: at a bracket, a comma, a per cent sign, or a word such as "per".
std::size_t unit_start(const std::string& name) {
  std::string spaced = name;
  std::ranges::replace(spaced, '_', ' ');
  std::size_t start = spaced.find_first_of("([%,", 1);
  for (const char* opening :
       {"\u2030", " per 1", " pour 1", " por 1", " in years", " in months", " in weeks", " in days",
        " in thousands", " in millions", " in percent"}) {
    start = std::min(start, spaced.find(opening, 1));
  }
  return std::min(start, name.size());
}

/// The 1000 of "per 1,000" or "/1 000 people"; 1 if the unit has no such part.
double denominator(std::string_view unit) {
  for (const std::string_view per : {"per", "pour", "por", "/"}) {
    const std::size_t at = unit.find(per);
    if (at == std::string_view::npos) continue;
    std::string digits;
    std::string_view rest = unit.substr(at + per.size());
    for (; !rest.empty() && std::string_view("0123456789 ,.'_").find(rest.front()) != rest.npos;
         rest.remove_prefix(1)) {
      // Ages may follow, as in "per 1000 15-49".
      if (!digits.empty() && rest.front() >= '1' && rest.front() <= '9') break;
      if (rest.front() >= '0' && rest.front() <= '9') digits += rest.front();
    }
    const double count = parse_number(digits).value_or(0) * (rest.starts_with('k') ? 1000 : 1);
    if (count >= 100) return count;
  }
  return 1;
}

double scale_of_unit(std::string_view unit) {
  const std::vector<std::string> words = words_of(unit);
  const std::string key = join(words, "");
  if (const double count = denominator(unit); count > 1) return 1 / count;
  if (unit.find('%') != std::string_view::npos || key.ends_with("percent") ||
      has_word(words, {"percent", "percentage", "pct", "pourcentage", "percentagem"})) {
    return 0.01;
  }
  if (unit.find("\u2030") != std::string_view::npos) return 0.001;
  const bool per = has_word(words, {"per", "pour", "por"});
  if (has_word(words, {"thousand", "thousands", "mille", "milliers", "mil", "milhares", "000s",
                       "1000s"}) ||
      key == "000") {
    return per ? 1e-3 : 1e3;
  }
  if (has_word(words, {"million", "millions", "milhoes"})) return per ? 1e-6 : 1e6;
  return 1;
}

std::string in_lower_case(std::string_view text, int further_steps) {
  if (tables::is_ascii(text)) return lower(text);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
      static_cast<utf8proc_ssize_t>(text.size()), &mapped,
      static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                                     UTF8PROC_IGNORE | UTF8PROC_LUMP | further_steps));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
  return size < 0 ? lower(text) : std::string(reinterpret_cast<const char*>(mapped), size);
}

}  // namespace

std::string folded(std::string_view text) { return in_lower_case(text, UTF8PROC_STRIPMARK); }

std::string caseless(std::string_view text) {
  if (text.size() > 2 && text.ends_with('.')) text.remove_suffix(1);
  std::string plain = in_lower_case(text, 0);
  const auto both_spaces = [](char a, char b) { return a == ' ' && b == ' '; };
  plain.erase(std::unique(plain.begin(), plain.end(), both_spaces), plain.end());
  return plain;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  bool within = false;
  for (const char byte : folded(text)) {
    if (is_word_byte(byte) && !within) words.emplace_back();
    within = is_word_byte(byte);
    if (within) words.back() += byte;
  }
  return words;
}

bool is_among(std::string_view word, std::string_view words) {
  if (word.empty() || word.find(' ') != word.npos) return false;
  for (std::size_t at = words.find(word); at != words.npos; at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' '))
      return true;
  }
  return false;
}

std::string name_key(std::string_view name) {
  std::string key = folded(name);
  // "HIV+" and "HIV-" must not both become "hiv".
  if (key.ends_with('+')) key += "pos";
  if (key.size() > 1 && key.ends_with('-')) key += "neg";
  if (key.find('%') != std::string::npos) key += "pct";
  std::erase_if(key, [](char byte) { return !is_word_byte(byte); });
  return key;
}

Header::Header(std::string_view name) : whole(name_key(name)), bare(whole) {
  const std::string text = folded(name);
  const std::size_t start = unit_start(text);
  if (start == text.size()) return;
  const std::string_view unit = std::string_view(text).substr(start);
  const std::vector<std::string> words = words_of(unit);
  // "Weight (kg)" is no sampling weight.
  if (has_word(words, {"kg", "kgs", "kilos", "kilograms", "g", "grams", "lb", "lbs"})) return;
  bare = name_key(trim(std::string_view(text).substr(0, start)));
  scale = scale_of_unit(unit);
  if (has_word(words, {"day", "days", "d", "jour", "jours", "dia", "dias"})) short_time = "day";
  if (has_word(words, {"week", "weeks", "wk", "semaines", "semanas"})) short_time = "week";
  if (has_word(words, {"month", "months", "mo", "mois", "mes", "meses"})) short_time = "month";
}

}  // namespace epitie
