#pragma once

#include <shapefil.h>

#include <string>
#include <vector>

#include "support/places.hpp"

namespace epitie::test {

struct MapRow {
  std::string id;
  std::vector<double> x;  ///< several make a polygon
  std::vector<double> y;
  int tested = 20;
  int positive = 1;
};

/// Writes map.shp with the fields id, n and pos, and gives its path.
inline std::string write_map(const Scratch& scratch, const std::vector<MapRow>& rows,
                             int language = 0) {
  const int type = rows.front().x.size() > 1 ? SHPT_POLYGON : SHPT_POINT;
  SHPHandle shapes = SHPCreate(scratch.path("map").c_str(), type);
  DBFHandle fields =
      DBFCreateEx(scratch.path("map").c_str(), ("LDID/" + std::to_string(language)).c_str());
  DBFAddField(fields, "id", FTString, 8, 0);
  DBFAddField(fields, "n", FTDouble, 19, 11);
  DBFAddField(fields, "pos", FTInteger, 5, 0);
  for (const MapRow& row : rows) {
    SHPObject* shape = SHPCreateSimpleObject(type, static_cast<int>(row.x.size()), row.x.data(),
                                             row.y.data(), nullptr);
    const int record = SHPWriteObject(shapes, -1, shape);
    SHPDestroyObject(shape);
    DBFWriteStringAttribute(fields, record, 0, row.id.c_str());
    DBFWriteDoubleAttribute(fields, record, 1, row.tested);
    DBFWriteIntegerAttribute(fields, record, 2, row.positive);
  }
  SHPClose(shapes);
  DBFClose(fields);
  return scratch.path("map.shp");
}

inline const std::string wgs84 =
    R"(GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],)"
    R"(PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]])";

inline std::string projected(const std::string& method,
                             const std::string& unit = R"("Meter",1.0)") {
  return R"(PROJCS["A, [b]",)" + wgs84 + R"(,PROJECTION[")" + method + R"("],UNIT[)" + unit + "]]";
}

}  // namespace epitie::test
