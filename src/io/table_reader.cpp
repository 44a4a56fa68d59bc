#include "io/table_reader.hpp"

#include "io/files.hpp"
#include "io/tables/formats.hpp"

namespace epitie {

Table read_table(const std::string& path, const ReadOptions& options) {
  return parse_table(read_file(path, options.limits.bytes), path, options);
}

Table parse_table(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  const tables::Request request{name, options};
  return tables::read_delimited(bytes, request);
}

}  // namespace epitie
