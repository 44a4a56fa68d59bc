#include "scan/input/shapefile.hpp"

#include <shapefil.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/binary/archive.hpp"
#include "scan/input/code_page.hpp"
#include "scan/input/columns.hpp"

namespace epitie::scan {
namespace {

/// The files of one shapefile, by extension in lower case.
using Parts = std::map<std::string, std::string>;

std::string extension_of(const std::filesystem::path& path) {
  return lower(path.extension().string());
}

bool is_part(const std::string& extension) {
  return extension == ".shp" || extension == ".shx" || extension == ".dbf" || extension == ".prj" ||
         extension == ".cpg";
}

Parts parts_on_disk(const std::filesystem::path& path, const ReadOptions& options) {
  Parts parts{{extension_of(path), read_file(path, options.limits.bytes)}};
  for (const char* extension :
       {".shp", ".SHP", ".shx", ".SHX", ".dbf", ".DBF", ".prj", ".PRJ", ".cpg", ".CPG"}) {
    const auto sibling = std::filesystem::path(path).replace_extension(extension);
    if (!parts.contains(lower(extension)) && std::filesystem::exists(sibling)) {
      parts[lower(extension)] = read_file(sibling, options.limits.bytes);
    }
  }
  return parts;
}

Parts parts_in_zip(const tables::Request& request) {
  const std::string bytes = read_file(request.name, request.options.limits.bytes);
  const tables::Archive archive(bytes, request);
  Parts parts;
  for (const std::string& name : archive.names()) {
    const std::string extension = extension_of(name);
    if (!is_part(extension) || name.starts_with("__MACOSX")) continue;
    if (!parts.emplace(extension, archive.read(name)).second) {
      throw InputError("{} holds several shapefiles; unzip it and name one", request.name);
    }
  }
  return parts;
}

/// Lets shapelib read from memory, so that confidential coordinates are never unpacked to disk.
/// Its hooks take no state of ours, hence the thread's variable.
class MemoryHooks {
 public:
  explicit MemoryHooks(Parts& parts) {
    current = &parts;
    SASetupDefaultHooks(&hooks);
    hooks.Error = [](const char* /*message*/) {};
    hooks.FOpen = [](const char* name, const char* /*access*/) -> SAFile {
      const auto part = current->find(extension_of(name));
      if (part == current->end() || part->second.empty()) return nullptr;
      return reinterpret_cast<SAFile>(fmemopen(part->second.data(), part->second.size(), "rb"));
    };
  }
  ~MemoryHooks() { current = nullptr; }
  MemoryHooks(const MemoryHooks&) = delete;
  MemoryHooks& operator=(const MemoryHooks&) = delete;

  SAHooks hooks{};

 private:
  static inline thread_local Parts* current = nullptr;
};

/// The column in which a table carries the unit of its `x` and `y`.
constexpr std::string_view unit_column = ".prj";

/// Fills `records` with the numbers of those that are not deleted.
Table read_attributes(Parts& parts, SAHooks& hooks, std::vector<int>& records,
                      const tables::Request& request) {
  const std::unique_ptr<DBFInfo, void (*)(DBFHandle)> file(DBFOpenLL("map.dbf", "rb", &hooks),
                                                           DBFClose);
  if (!file) {
    throw InputError("{}: its .dbf file, which names the places, is missing or damaged",
                     request.name);
  }
  const int count = DBFGetRecordCount(file.get());
  const int fields = DBFGetFieldCount(file.get());
  request.check_size(count, fields);
  constexpr std::size_t language_byte = 29;
  StatedText stated{parts[".cpg"], static_cast<unsigned char>(parts[".dbf"].at(language_byte))};
  Table table;
  table.source = request.name;
  for (int field = 0; field < fields; ++field) {
    std::array<char, XBASE_FLDNAME_LEN_READ + 1> name{};
    int width = 0;
    const DBFFieldType type = DBFGetFieldInfo(file.get(), field, name.data(), &width, nullptr);
    table.columns.push_back(
        {.name = name.data(), .is_text = type != FTInteger && type != FTDouble});
    stated.widths.push_back(width);
  }
  // By record, because shapelib loads a whole record for any of its cells.
  for (int record = 0; record < count; ++record) {
    if (DBFIsRecordDeleted(file.get(), record) != 0) continue;
    records.push_back(record);
    for (int field = 0; field < fields; ++field) {
      const char* cell = DBFReadStringAttribute(file.get(), record, field);
      if (cell == nullptr) throw InputError("{}: its .dbf file is cut short", request.name);
      Column& column = table.columns[field];
      column.push(column.is_text ? Cell(std::string(trim(cell)))
                                 : Cell(parse_number(cell).value_or(missing)));
    }
  }
  decode_attributes(table, stated, request);
  return table;
}

bool is_polygon(const SHPObject& shape) {
  return shape.nSHPType == SHPT_POLYGON || shape.nSHPType == SHPT_POLYGONZ ||
         shape.nSHPType == SHPT_POLYGONM;
}

/// The centre of a polygon's area. Holes run the other way round, and so count against it.
std::array<double, 2> centroid_of(const SHPObject& shape) {
  const std::array<double, 2> origin{shape.padfX[0], shape.padfY[0]};
  double area = 0;
  std::array<double, 2> moment{};
  for (int part = 0; part < shape.nParts; ++part) {
    const int end = part + 1 < shape.nParts ? shape.panPartStart[part + 1] : shape.nVertices;
    for (int from = shape.panPartStart[part]; from < end; ++from) {
      const int to = from + 1 < end ? from + 1 : shape.panPartStart[part];
      const std::array a{shape.padfX[from] - origin[0], shape.padfY[from] - origin[1]};
      const std::array b{shape.padfX[to] - origin[0], shape.padfY[to] - origin[1]};
      const double cross = a[0] * b[1] - b[0] * a[1];
      area += cross;
      moment = {moment[0] + cross * (a[0] + b[0]), moment[1] + cross * (a[1] + b[1])};
    }
  }
  if (area == 0) return origin;
  return {origin[0] + moment[0] / (3 * area), origin[1] + moment[1] / (3 * area)};
}

Points read_points(Parts& parts, SAHooks& hooks, const std::vector<int>& records,
                   bool take_polygons, const tables::Request& request) {
  const std::unique_ptr<SHPInfo, void (*)(SHPHandle)> file(SHPOpenLL("map.shp", "rb", &hooks),
                                                           SHPClose);
  if (!file) throw InputError("{}: its .shp or .shx file is missing or damaged", request.name);
  Points points;
  for (const int record : records) {
    const std::unique_ptr<SHPObject, void (*)(SHPObject*)> shape(SHPReadObject(file.get(), record),
                                                                 SHPDestroyObject);
    if (!shape || (shape->nVertices > 1 && !(take_polygons && is_polygon(*shape)))) {
      throw InputError("{}: shape {} is not a readable point; give one point for each place",
                       request.name, record + 1);
    }
    const auto point = shape->nVertices > 0 ? centroid_of(*shape) : std::array{missing, missing};
    points.x.push_back(point[0]);
    points.y.push_back(point[1]);
  }
  return apply_projection(std::move(points), parts[".prj"], request);
}

void add_points(Points points, Table& table) {
  if (points.unit_km) {
    table.columns.push_back({.name = std::string(unit_column),
                             .numbers = std::vector(points.x.size(), *points.unit_km)});
  }
  table.columns.insert(table.columns.begin(),
                       {{.name = points.on_plane ? "x" : "lon", .numbers = std::move(points.x)},
                        {.name = points.on_plane ? "y" : "lat", .numbers = std::move(points.y)}});
}

Parts parts_of(const tables::Request& request) {
  const std::string extension = extension_of(request.name);
  if (extension == ".zip") return parts_in_zip(request);
  return is_part(extension) ? parts_on_disk(request.name, request.options) : Parts{};
}

}  // namespace

std::optional<Table> read_shapefile(const std::string& path, const ReadOptions& options) {
  const tables::Request request{path, options};
  Parts parts = parts_of(request);
  if (parts.empty()) return std::nullopt;
  MemoryHooks memory(parts);
  std::vector<int> records;
  Table table = read_attributes(parts, memory.hooks, records, request);
  const bool is_table_alone = extension_of(path) == ".dbf" && !parts.contains(".shp");
  if (!is_table_alone && !has_coordinate_columns(table)) {
    add_points(read_points(parts, memory.hooks, records, false, request), table);
  }
  return table;
}

Shapes read_shapes(const std::string& path, bool with_points, const ReadOptions& options) {
  const tables::Request request{path, options};
  Parts parts = parts_of(request);
  if (parts.empty()) parts[".dbf"] = read_file(path, options.limits.bytes);
  MemoryHooks memory(parts);
  std::vector<int> records;
  Shapes shapes{read_attributes(parts, memory.hooks, records, request)};
  if (with_points) shapes.points = read_points(parts, memory.hooks, records, true, request);
  return shapes;
}

std::optional<double> stated_plane_unit_km(const Table& table, const Column& x) {
  const Column* unit = table.find(unit_column);
  if (unit == nullptr || unit->numbers.empty()) return std::nullopt;
  // Attributes may repeat the points, rounded, or hold coordinates of some other system.
  const bool are_the_points =
      std::ranges::equal(x.numbers, table.columns.front().numbers,
                         [](double a, double b) { return !(std::abs(a - b) > 1); });
  return are_the_points ? std::optional(unit->numbers.front()) : std::nullopt;
}

}  // namespace epitie::scan
