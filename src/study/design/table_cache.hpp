#pragma once

#include "core/passed_reader.hpp"

namespace epitie::study {

/// A study reads each scenario's keys several times, and so the files that they name. This reader
/// keeps the last few large tables for as long as their files stay the same. Any thread may use it.
TableReader with_large_tables_kept(TableReader reader);

}  // namespace epitie::study
