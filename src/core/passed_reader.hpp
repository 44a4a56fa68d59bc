#pragma once

#include <functional>
#include <string>

#include "core/table.hpp"

namespace epitie {

struct ReadOptions;

/// Reads a table that a scenario names. The simulator and the study layer are given one, so that
/// they need no library for any file format but CSV. An empty one reads delimited text alone.
using TableReader = std::function<Table(const std::string& path, const ReadOptions& options)>;

/// The reader of every format, `read_table`. It is the default argument wherever one is passed in,
/// so only a program that leaves the argument out has to link `io/tables/binary`.
TableReader every_format();

}  // namespace epitie
