#include "io/tables/layout/total_words.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie::tables {
namespace {

bool is_any_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Spares nearly every cell the work of being taken apart.
bool might_name_a_total(std::string_view cell) {
  const auto letter_at = [&](std::size_t at) { return cell[at] | 0x20; };
  for (std::size_t at = 0; at + 4 < cell.size(); ++at) {
    if (letter_at(at) == 't' && letter_at(at + 1) == 'o' && opens_with(cell.substr(at), "tota")) {
      return true;
    }
  }
  switch (letter_at(0)) {
    case 'a':
      return opens_with(cell, "all") || opens_with(cell, "ambos");
    case 'b':
      return opens_with(cell, "both");
    case 'e':
      return opens_with(cell, "ensemble");
    case 'g':
      return opens_with(cell, "geral");
    case 'l':
      return opens_with(cell, "les deux");
    case 'n':
      return opens_with(cell, "national") || opens_with(cell, "nacional");
    case 'o':
      return opens_with(cell, "overall");
    case 's':
      return opens_with(cell, "sum") || opens_with(cell, "somme") || opens_with(cell, "soma");
    case 't':
      return opens_with(cell, "tous") || opens_with(cell, "tout") || opens_with(cell, "tod");
    default:
      return false;
  }
}

}  // namespace

TotalWord total_word_in_full(std::string_view cell) {
  if (cell.size() > 80 || !might_name_a_total(cell)) return TotalWord::none;
  if (cell.size() == 3 && opens_with(cell, "all")) return TotalWord::all;
  const std::vector<std::string> words = words_of(cell);
  if (words.empty()) return TotalWord::none;
  const std::string whole = join(words, "");
  const auto is_total = [](std::string_view word) {
    return is_any_of(word, {"total", "totals", "totaux", "totais", "totale", "totales"});
  };
  if (is_total(whole)) return TotalWord::total;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string pair = i + 1 < words.size() ? words[i] + words[i + 1] : "";
    for (const std::string_view part : {std::string_view(words[i]), std::string_view(pair)}) {
      if (is_any_of(part, {"subtotal", "subtotals", "subtotais", "soustotal", "soustotaux",
                           "grandtotal", "grandtotals"})) {
        return TotalWord::certain;
      }
    }
  }
  if (is_any_of(whole, {"totalgeneral", "totalgeral", "totalglobal", "overalltotal", "grantotal",
                        "nationaltotal", "totalnational", "totalnacional", "sumtotal"})) {
    return TotalWord::certain;
  }
  if (std::ranges::any_of(words, is_total)) return TotalWord::qualified;
  if (is_any_of(whole, {"overall", "ensemble", "ensembledupays", "sum", "somme"})) {
    return TotalWord::overall;
  }
  if (is_any_of(words.front(), {"all", "tous", "toutes", "todos", "todas"})) {
    if (words.size() == 1) return TotalWord::all;
    return is_any_of(words.back(),
                     {"districts", "regions", "provinces", "counties", "states", "zones", "areas",
                      "sites", "clusters", "facilities", "clinics", "countries", "groups", "ages",
                      "combined", "distritos", "regioes", "provincias", "idades"})
               ? TotalWord::overall
               : TotalWord::possible;
  }
  return is_any_of(words.front(), {"overall", "ensemble"}) ||
                 is_any_of(whole,
                           {"national", "nacional", "geral", "soma", "both", "bothsexes", "lesdeux",
                            "lesdeuxsexes", "ambos", "ambosossexos", "ambossexos"})
             ? TotalWord::possible
             : TotalWord::none;
}

bool is_degree_word(std::string_view cell) {
  return cell.size() <= 9 &&
         is_any_of(lower(cell), {"partial", "partiel", "partielle", "parcial", "some", "most"});
}

}  // namespace epitie::tables
