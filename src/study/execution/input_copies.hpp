#pragma once

#include <set>
#include <string>
#include <vector>

#include "io/results/input_copy.hpp"
#include "study/design/plan.hpp"

namespace epitie::study {

/// The files that a record names by absolute paths, apart from any that have changed since. A table
/// of rows or draws is rewritten if its cells name files that are not beside it.
std::vector<InputCopy> copy_inputs(const std::string& record,
                                   const TableReader& tables = every_format());

/// The record as it stands beside the copies. It does not depend on where the inputs were.
std::string portable_record(const std::string& record, const std::vector<InputCopy>& copies);
/// The reverse: a portable record with absolute paths to the copies in `folder`.
std::string located_record(const std::string& record, const std::string& folder);

/// Adds the copies to the results' files, points their scenarios at them, and takes the machine's
/// folders out of their command and warnings.
void make_portable(Results& results, const std::vector<InputCopy>& copies);

/// A swept path is also a label, which is the name of its copy wherever the study is run.
void label_inputs_by_copies(Plan& plan, const std::set<std::string>& files);

}  // namespace epitie::study
