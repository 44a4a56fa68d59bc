#include "io/tables/table_reader.hpp"

#include "io/files.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/meaning/codes.hpp"

namespace epitie {

Table read_table_with(const TableReader& reader, const std::string& path,
                      const ReadOptions& options) {
  if (reader && !path.starts_with("builtin:")) return reader(path, options);
  const tables::Request request{path, options};
  request.warn_of_unused_sheet();
  return with_codes(tables::read_delimited(read_file(path, options.limits.bytes), request),
                    options);
}

}  // namespace epitie
