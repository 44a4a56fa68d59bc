#include "study/analysis/about_list.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace epitie::study {
namespace {

constexpr std::size_t most_forms_shown = 3;

}  // namespace

void AboutList::add(const std::string& sentence) {
  if (sentence.empty()) return;
  const std::vector<std::string> parts =
      split(sentence.substr(0, sentence.size() - (sentence.ends_with('.') ? 1 : 0)), ';');
  clauses_.resize(std::max(clauses_.size(), parts.size()));
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::vector<std::string>& forms = clauses_[i];
    const std::string form(trim(parts[i]));
    if (std::find(forms.begin(), forms.end(), form) != forms.end()) continue;
    if (forms.size() > most_forms_shown) forms.pop_back();  // of many, only the last is needed
    forms.push_back(form);
  }
}

std::string AboutList::sentence() const {
  std::vector<std::string> parts;
  for (const std::vector<std::string>& forms : clauses_) {
    if (forms.size() > most_forms_shown) {
      parts.push_back(forms.front() + ", or " + forms.back() + ", among others, by scenario");
    } else {
      parts.push_back(join(forms, ", or ") + (forms.size() > 1 ? ", by scenario" : ""));
    }
  }
  return parts.empty() ? "" : join(parts, "; ") + ".";
}

}  // namespace epitie::study
