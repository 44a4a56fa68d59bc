#pragma once

#include <cpp11/list.hpp>
#include <cpp11/sexp.hpp>
#include <string>
#include <vector>

#include "core/parameters/value.hpp"
#include "core/results.hpp"

/// Between R's objects and the library's. R/convert.R first puts R's into the plain forms read
/// here.
namespace epitie::r {

std::vector<std::string> texts_from(SEXP x);
std::string text_from(SEXP x);
/// From named lists, unnamed lists and single values. Messages say that it came from `origin`.
Value value_from(SEXP x, const std::string& origin);
/// From a named list of double and character vectors. The attribute `labels` gives value labels.
Table table_from(SEXP x, const std::string& name);
Results results_from(const cpp11::list& x);

inline cpp11::sexp to_r(const cpp11::sexp& x) { return x; }
cpp11::sexp to_r(const std::string& text);
cpp11::sexp to_r(const std::vector<std::string>& texts);
/// A path is made absolute, because a list does not remember the file that it was read from.
cpp11::sexp to_r(const Value& value);
cpp11::sexp to_r(const Table& table);
cpp11::sexp to_r(const Results& results);

}  // namespace epitie::r
