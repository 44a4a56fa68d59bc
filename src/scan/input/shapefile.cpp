#include "scan/input/shapefile.hpp"

#include <shapefil.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/tables/binary/archive.hpp"
#include "io/tables/encoding.hpp"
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

/// The code page that a .cpg file names, as "1251", "ANSI 1251", "88592" or "ISO-8859-2". Empty for
/// anything else, UTF-8 included, which the bytes themselves show.
std::string stated_code_page(std::string digits) {
  std::erase_if(digits, [](char letter) { return letter < '0' || letter > '9'; });
  if (digits.size() > 4 && digits.starts_with("8859")) return "ISO-8859-" + digits.substr(4);
  return digits.size() == 3 || digits.size() == 4 ? "CP" + digits : "";
}

Column read_field(DBFHandle file, int field, const std::vector<int>& records,
                  const tables::Request& request) {
  std::array<char, XBASE_FLDNAME_LEN_READ + 1> name{};
  const DBFFieldType type = DBFGetFieldInfo(file, field, name.data(), nullptr, nullptr);
  Column column{.name = name.data(), .is_text = type != FTInteger && type != FTDouble};
  for (const int record : records) {
    const char* cell = DBFReadStringAttribute(file, record, field);
    if (cell == nullptr) throw InputError("{}: its .dbf file is cut short", request.name);
    const std::string text(trim(cell));
    column.push(column.is_text ? Cell(text) : Cell(parse_number(text).value_or(missing)));
  }
  return column;
}

void add_points(const std::vector<int>& records, bool projected, SAHooks& hooks, Table& table) {
  const std::unique_ptr<SHPInfo, void (*)(SHPHandle)> file(SHPOpenLL("map.shp", "rb", &hooks),
                                                           SHPClose);
  if (!file) throw InputError("{}: its .shp or .shx file is missing or damaged", table.source);
  Column x{.name = projected ? "x" : "lon"};
  Column y{.name = projected ? "y" : "lat"};
  for (const int record : records) {
    const std::unique_ptr<SHPObject, void (*)(SHPObject*)> shape(SHPReadObject(file.get(), record),
                                                                 SHPDestroyObject);
    if (!shape || shape->nVertices > 1) {
      throw InputError("{}: shape {} is not a readable point; give one point for each place",
                       table.source, record + 1);
    }
    x.push(shape->nVertices == 1 ? shape->padfX[0] : missing);
    y.push(shape->nVertices == 1 ? shape->padfY[0] : missing);
  }
  table.columns.insert(table.columns.begin(), {x, y});
}

}  // namespace

std::optional<Table> read_shapefile(const std::string& path, const ReadOptions& options) {
  const tables::Request request{path, options};
  Parts parts;
  if (is_part(extension_of(path))) parts = parts_on_disk(path, options);
  if (extension_of(path) == ".zip") parts = parts_in_zip(request);
  if (parts.empty()) return std::nullopt;

  MemoryHooks memory(parts);
  const std::unique_ptr<DBFInfo, void (*)(DBFHandle)> file(
      DBFOpenLL("map.dbf", "rb", &memory.hooks), DBFClose);
  if (!file)
    throw InputError("{}: its .dbf file, which names the places, is missing or damaged", path);
  const int count = DBFGetRecordCount(file.get());
  request.check_size(count, DBFGetFieldCount(file.get()));
  std::vector<int> records;
  for (int record = 0; record < count; ++record) {
    if (DBFIsRecordDeleted(file.get(), record) == 0) records.push_back(record);
  }
  Table table;
  table.source = path;
  for (int field = 0; field < DBFGetFieldCount(file.get()); ++field) {
    table.columns.push_back(read_field(file.get(), field, records, request));
  }
  ReadOptions decoding = options;
  if (decoding.encoding.empty()) decoding.encoding = stated_code_page(parts[".cpg"]);
  tables::decode_cells(table, {path, decoding});
  if (!has_coordinate_columns(table)) {
    add_points(records, parts[".prj"].starts_with("PROJC"), memory.hooks, table);
  }
  return table;
}

}  // namespace epitie::scan
