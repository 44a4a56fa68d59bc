#include "convert.h"

#include <algorithm>
#include <cmath>
#include <cpp11/doubles.hpp>
#include <cpp11/strings.hpp>
#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"

namespace epitie::r {
namespace {

std::vector<std::string> names_of(SEXP x) { return texts_from(Rf_getAttrib(x, R_NamesSymbol)); }

Value scalar_from(SEXP x) {
  if (TYPEOF(x) == LGLSXP) return LOGICAL_ELT(x, 0) != 0;
  if (TYPEOF(x) == STRSXP) return text_from(x);
  // R writes whole numbers as doubles.
  const double number = cpp11::as_cpp<double>(x);
  if (number != std::floor(number) || std::abs(number) > 0x1p53) return number;
  return static_cast<std::int64_t>(number);
}

Value value_with(SEXP x, const std::shared_ptr<const Source>& source) {
  Value value;
  if (TYPEOF(x) != VECSXP) {
    value = scalar_from(x);
  } else if (Rf_getAttrib(x, R_NamesSymbol) == R_NilValue) {
    Value::List items;
    for (SEXP item : cpp11::list(x)) items.push_back(value_with(item, source));
    value = std::move(items);
  } else {
    R_xlen_t index = 0;
    for (const std::string& name : names_of(x)) {
      value.put(name, value_with(VECTOR_ELT(x, index++), source));
    }
  }
  value.source = source;
  return value;
}

std::string located(const Value& value) {
  namespace fs = std::filesystem;
  const std::string& text = *value.text();
  if (!value.source || value.source->directory.empty()) return text;
  if (value.source->directory == "builtin:") {
    return builtin_files().contains(text) ? "builtin:" + text : text;
  }
  const fs::path path = fs::path(value.source->directory) / text;
  std::error_code unknown;
  return path.has_extension() && fs::is_regular_file(path, unknown) ? path.string() : text;
}

/// A named list from pairs of a name and anything that `to_r` takes.
template <typename Pairs>
cpp11::sexp named_list(const Pairs& pairs) {
  cpp11::sexp list = cpp11::safe[Rf_allocVector](VECSXP, static_cast<R_xlen_t>(pairs.size()));
  std::vector<std::string> names;
  for (const auto& [name, item] : pairs) {
    SET_VECTOR_ELT(list, static_cast<R_xlen_t>(names.size()), to_r(item));
    names.push_back(name);
  }
  cpp11::safe[Rf_setAttrib](list, R_NamesSymbol, to_r(names));
  return list;
}

using Fields = std::vector<std::pair<std::string, cpp11::sexp>>;

cpp11::sexp column_to_r(const Column& column) {
  cpp11::sexp cells =
      column.is_text ? to_r(column.texts) : cpp11::sexp(cpp11::as_sexp(column.numbers));
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (!column.is_missing(row)) continue;
    const auto index = static_cast<R_xlen_t>(row);
    column.is_text ? SET_STRING_ELT(cells, index, NA_STRING) : SET_REAL_ELT(cells, index, NA_REAL);
  }
  if (column.is_text || column.labels.empty()) return cells;
  std::vector<double> codes;
  std::vector<std::string> words;
  for (const auto& [code, word] : column.labels) {
    codes.push_back(code);
    words.push_back(word);
  }
  const cpp11::sexp labels = cpp11::as_sexp(codes);
  cpp11::safe[Rf_setAttrib](labels, R_NamesSymbol, to_r(words));
  cpp11::safe[Rf_setAttrib](cells, Rf_install("labels"), labels);
  return cells;
}

/// `labels` are codes, named by their words.
std::map<double, std::string> labels_from(SEXP labels) {
  std::map<double, std::string> words;
  R_xlen_t index = 0;
  for (const std::string& word : names_of(labels)) {
    if (const double code = REAL_ELT(labels, index++); !std::isnan(code)) words[code] = word;
  }
  return words;
}

std::map<std::string, std::string> text_map_from(SEXP x) {
  std::map<std::string, std::string> texts;
  R_xlen_t index = 0;
  for (const std::string& name : names_of(x)) texts[name] = text_from(VECTOR_ELT(x, index++));
  return texts;
}

}  // namespace

std::vector<std::string> texts_from(SEXP x) {
  std::vector<std::string> texts;
  if (x == R_NilValue) return texts;
  for (const cpp11::r_string& text : cpp11::strings(x)) {
    texts.push_back(cpp11::is_na(text) ? "" : std::string(text));
  }
  return texts;
}

std::string text_from(SEXP x) { return texts_from(x).at(0); }

Value value_from(SEXP x, const std::string& origin) {
  return value_with(x, std::make_shared<const Source>(Source{origin, ""}));
}

Table table_from(SEXP x, const std::string& name) {
  Table table(names_of(x));
  table.source = name;
  R_xlen_t index = 0;
  for (Column& column : table.columns) {
    SEXP cells = VECTOR_ELT(x, index++);
    column.is_text = TYPEOF(cells) == STRSXP;
    if (column.is_text) {
      column.texts = texts_from(cells);
    } else {
      for (const double number : cpp11::doubles(cells)) {
        column.numbers.push_back(std::isnan(number) ? missing : number);
      }
    }
    SEXP labels = Rf_getAttrib(cells, Rf_install("labels"));
    if (labels != R_NilValue) column.labels = labels_from(labels);
  }
  return table;
}

Results results_from(const cpp11::list& x) {
  Results results{.kind = text_from(x["kind"]),
                  .title = text_from(x["title"]),
                  .files = text_map_from(x["files"]),
                  .facts = text_map_from(x["facts"]),
                  .warnings = texts_from(x["warnings"])};
  const cpp11::list tables(x["tables"]);
  for (const std::string& name : names_of(tables)) {
    results.tables[name] = table_from(tables[name], name);
  }
  return results;
}

cpp11::sexp to_r(const std::string& text) { return cpp11::as_sexp(text); }

cpp11::sexp to_r(const std::vector<std::string>& texts) { return cpp11::as_sexp(texts); }

cpp11::sexp to_r(const Value& value) {
  if (value.entries()) return named_list(*value.entries());
  if (value.flag()) return cpp11::as_sexp(*value.flag());
  if (value.text()) return to_r(located(value));
  if (value.whole() && std::abs(static_cast<double>(*value.whole())) > 0x1p53) {
    throw InputError("{}: {} has too many digits for R", value.where(), *value.whole());
  }
  if (value.number()) return cpp11::as_sexp(*value.number());
  const Value::List& items = *value.list();
  cpp11::sexp list = cpp11::safe[Rf_allocVector](VECSXP, static_cast<R_xlen_t>(items.size()));
  R_xlen_t index = 0;
  for (const Value& item : items) SET_VECTOR_ELT(list, index++, to_r(item));
  return list;
}

cpp11::sexp to_r(const Table& table) {
  Fields columns;
  for (const Column& column : table.columns) columns.emplace_back(column.name, column_to_r(column));
  return named_list(columns);
}

cpp11::sexp to_r(const Results& results) {
  return named_list(Fields{{"kind", to_r(results.kind)},
                           {"title", to_r(results.title)},
                           {"tables", named_list(results.tables)},
                           {"files", named_list(results.files)},
                           {"facts", named_list(results.facts)},
                           {"warnings", to_r(results.warnings)}});
}

}  // namespace epitie::r
