#include <cmath>
#include <numbers>

#include "core/text.hpp"
#include "scan/input/input.hpp"
#include "scan/scan.hpp"
#include "scan/written_map.hpp"
#include "support/errors.hpp"

namespace epitie::scan {
namespace {

class Shapefiles : public testing::Test {
 protected:
  /// The radius of a cluster of two places, `step` apart from west to east.
  double radius_km(const std::string& prj, double step, double north = 10, Search search = {}) {
    scratch.write("map.prj", prj);
    const std::string path = test::write_map(scratch, {{"a", {0}, {north}, 20, 15},
                                                       {"b", {step}, {north}, 20, 15},
                                                       {"c", {5 * step}, {north}, 60, 1}});
    warnings.clear();
    search.replicates = 19;
    search.rates = Rates::high;
    search.threads = 1;
    const Results results = run_scan(
        places_from(read_place_table(path, {}, {.warnings = &warnings})), {.search = search});
    warnings.insert(warnings.end(), results.warnings.begin(), results.warnings.end());
    return results.tables.at("clusters").numbers("radius_km").at(0);
  }
  std::string name(const std::string& bytes, const std::string& cpg, int language = 0) {
    const std::string path = test::write_map(scratch, {{bytes, {1}, {1}}}, language);
    if (!cpg.empty()) scratch.write("map.cpg", cpg);
    return read_place_table(path, {}, {.warnings = &warnings}).column("id").text(0);
  }

  test::Scratch scratch;
  std::vector<std::string> warnings;
};

TEST_F(Shapefiles, LengthsAreInTheUnitOfTheProjection) {
  const std::string utm = test::projected("Transverse_Mercator");
  const std::string second_version = R"wkt(PROJCRS["x",
      BASEGEOGCRS["y",DATUM["z",ELLIPSOID["GRS 1980",6378137,298.257,LENGTHUNIT["metre",1]]]],
      CONVERSION["c",METHOD["Lambert Conic Conformal (2SP)"],
          PARAMETER["False easting",0,LENGTHUNIT["metre",1]]],
      CS[Cartesian,2],AXIS["easting (X)",east,ORDER[1],LENGTHUNIT["foot",0.3048]]))wkt";
  const std::vector<std::pair<std::string, double>> radii{
      {utm, 2},
      {"\xEF\xBB\xBF \n" + lower(utm), 2},
      {R"(COMPD_CS["c",)" + utm + R"(,VERT_CS["h",UNIT["foot",0.3048]]])", 2},
      {test::projected("Albers", R"("Foot_US",0.3048006096012192)"), 2 * 1200.0 / 3937},
      {test::projected("Albers", R"("Kilometer",1000.0,AUTHORITY["EPSG","9036"])"), 2000},
      {second_version, 0.6096},
      {"BOUNDCRS[SOURCECRS[" + second_version + "]],TARGETCRS[" + test::wgs84 + "]]", 0.6096}};
  for (const auto& [prj, km] : radii) {
    EXPECT_NEAR(radius_km(prj, 2000), km, 1e-9) << prj;
    EXPECT_THAT(warnings, testing::IsEmpty()) << prj;
  }
  EXPECT_EQ(radius_km(utm, 2000, 10, {.max_radius_km = 2.1}), 2);
  EXPECT_EQ(radius_km(utm, 2000, 10, {.max_radius_km = 1.9}), 0);
}

TEST_F(Shapefiles, TheUsersUnitHoldsAndIsQueriedIfThePrjDisagrees) {
  const std::string utm = test::projected("Transverse_Mercator");
  EXPECT_EQ(radius_km(utm, 2000, 10, {.plane_unit_km = 0.001}), 2);
  EXPECT_THAT(warnings, testing::IsEmpty());
  EXPECT_EQ(radius_km(utm, 2000, 10, {.plane_unit_km = 1}), 2000);
  EXPECT_THAT(join(warnings), test::mentions("--plane-unit", ".prj"));
  EXPECT_EQ(radius_km("", 2000), 2000);
  EXPECT_THAT(join(warnings), test::mentions("taken as kilometres"));
}

TEST_F(Shapefiles, AnglesAreDegreesOrAreMadeSo) {
  const double in_degrees = radius_km(test::wgs84, 0.9, 45);
  EXPECT_NEAR(in_degrees, 6367 * 0.9 * std::numbers::pi / 180 * std::sqrt(0.5), 0.01);
  EXPECT_NEAR(radius_km(R"(GEOGCS["NTF",UNIT["Grad",0.01570796326794897]])", 1, 50), in_degrees,
              1e-9);
}

TEST_F(Shapefiles, MercatorIsCorrectedAndWhatCannotBeIsReported) {
  const std::string web = test::projected("Mercator_Auxiliary_Sphere");
  const double at_60_south = -6378137 * std::log(std::tan(75 * std::numbers::pi / 180));
  EXPECT_NEAR(radius_km(web, 2000, at_60_south), 1, 1e-9);
  EXPECT_THAT(warnings, testing::IsEmpty());
  read_place_table(test::write_map(scratch, {{"a", {0}, {0}}, {"b", {0}, {at_60_south}}}), {},
                   {.warnings = &warnings});
  EXPECT_THAT(join(warnings), test::mentions("Mercator", "33%"));
  radius_km(test::projected("Robinson"), 2000);
  EXPECT_THAT(join(warnings), test::mentions("robinson", "distorts"));
  radius_km(test::projected("Transverse_Mercator"), 400'000);
  EXPECT_THAT(join(warnings), test::mentions("zone"));
}

TEST_F(Shapefiles, NamesAreInTheCodePageOfTheCpgOrElseOfTheLanguageByte) {
  for (const char* page : {"GB2312", "936", "GBK", "CP936", "ANSI 936\r\n", "GB18030"}) {
    EXPECT_EQ(name("\xB1\xB1\xBE\xA9", page), "北京") << page;
  }
  for (const char* page : {"KOI8-R", "20866"}) EXPECT_EQ(name("\xEF\xCD\xD3\xCB", page), "Омск");
  for (const char* page : {"88591", "ISO-8859-1", "28591", "latin1", "windows-1252"}) {
    EXPECT_EQ(name("S\xE9gou", page, 0xC9), "Ségou") << page;
  }
  EXPECT_EQ(name("\xCE\xEC\xF1\xEA", "", 0xC9), "Омск");
  EXPECT_EQ(name("\x8E\xAC\xE1\xAA", "", 0x65), "Омск");
  EXPECT_EQ(name("Омск", "", 0x03), "Омск");
  EXPECT_EQ(name("北京市", "UTF-8"), "北京") << "the field ends within the third letter";
  EXPECT_THAT(warnings, testing::IsEmpty());
  for (const char* page : {"UTF-8", "Klingon"}) {
    EXPECT_EQ(name("Lom\xE9", page), "Lomé");
    EXPECT_THAT(join(warnings), test::mentions(page, "windows-1252"));
  }
}

}  // namespace
}  // namespace epitie::scan
