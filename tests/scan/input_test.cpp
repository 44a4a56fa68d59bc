#include "scan/input/input.hpp"

#include <shapefil.h>

#include "core/text.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::scan {
namespace {

using test::mentions;
using test::refusal;

Table csv(const std::string& text, const std::string& name = "data.csv") {
  return parse_table(text, name);
}

/// Such as "a@2,1:3/10": id, x, y, cases and people.
std::string listing(const Places& places) {
  std::vector<std::string> parts;
  parts.reserve(places.all.size());
  for (const Place& place : places.all) {
    parts.push_back(
        fmt::format("{}@{},{}:{}/{}", place.id, place.x, place.y, place.cases, place.people));
  }
  return join(parts, " ");
}

/// A point shapefile in the layout of a DHS GPS file, from rows of cluster, latitude and longitude.
std::string write_gps(const test::Scratch& scratch, const std::vector<std::array<double, 3>>& rows,
                      bool with_coordinate_fields = true) {
  SHPHandle shapes = SHPCreate(scratch.path("gps").c_str(), SHPT_POINT);
  DBFHandle fields = DBFCreate(scratch.path("gps").c_str());
  DBFAddField(fields, "DHSCLUST", FTDouble, 19, 11);
  DBFAddField(fields, "ADM1NAME", FTString, 20, 0);
  if (with_coordinate_fields) {
    DBFAddField(fields, "LATNUM", FTDouble, 19, 11);
    DBFAddField(fields, "LONGNUM", FTDouble, 19, 11);
  }
  for (const auto& [cluster, lat, lon] : rows) {
    SHPObject* point = SHPCreateSimpleObject(SHPT_POINT, 1, &lon, &lat, nullptr);
    const int record = SHPWriteObject(shapes, -1, point);
    SHPDestroyObject(point);
    DBFWriteDoubleAttribute(fields, record, 0, cluster);
    DBFWriteStringAttribute(fields, record, 1, "S\xE9gou");
    if (!with_coordinate_fields) continue;
    DBFWriteDoubleAttribute(fields, record, 2, lat);
    DBFWriteDoubleAttribute(fields, record, 3, lon);
  }
  SHPClose(shapes);
  DBFClose(fields);
  return scratch.path("gps.shp");
}

TEST(ScanInput, CommonNamesAndNamedColumnsGiveTheSamePlaces) {
  const std::string rows = "\nb,1,2,10,3\na,4,5,1,1\nc,6,7,0,0\n";
  const std::string expected = "a@5,4:1/1 b@2,1:3/10 c@7,6:0/0";
  EXPECT_EQ(listing(places_from(csv("id,lat,lon,n,pos" + rows))), expected);
  EXPECT_EQ(listing(places_from(csv("Cluster,Latitude,LONGNUM,Tested,HIV positive" + rows))),
            expected);
  const Columns named{.id = "k", .lat = "u", .lon = "v", .tested = "w", .positive = "z"};
  EXPECT_EQ(listing(places_from(csv("k,u,v,w,z" + rows), named)), expected);
  EXPECT_EQ(listing(places_from(csv("id,x,y,cases,controls\na,0,0,3,7\n"))), "a@0,0:3/10");
}

TEST(ScanInput, APopulationMeansPoissonUnlessToldOtherwise) {
  const Table table = csv("id,lat,lon,population,cases\na,1,2,10,3\n");
  EXPECT_EQ(places_from(table).model, CountModel::poisson);
  EXPECT_EQ(places_from(table, Columns{.model = CountModel::bernoulli}).model,
            CountModel::bernoulli);
}

TEST(ScanInput, ExpectedCountsTakeThePlaceOfThePopulation) {
  const Table table = csv("id,lat,lon,population,expected,cases\na,1,2,10,2.5,3\n");
  EXPECT_EQ(listing(places_from(table)), "a@2,1:3/2.5");
  EXPECT_THAT(join(places_from(table).warnings), mentions("--tested population"));
  const Places unadjusted = places_from(table, Columns{.tested = "population"});
  EXPECT_EQ(listing(unadjusted), "a@2,1:3/10");
  EXPECT_EQ(unadjusted.model, CountModel::poisson);
  EXPECT_EQ(places_from(table, Columns{.tested = "expected"}).model, CountModel::poisson);
  EXPECT_EQ(listing(places_from(table, Columns{.model = CountModel::bernoulli})), "a@2,1:3/10");
}

TEST(ScanInput, AColumnThatBothFilesHaveJoinsThemUnlessItIsJustCalledId) {
  const Table gps = csv("id,DHSCLUST,site,lat,lon\n2,1,2,10,10\n1,2,1,20,20\n");
  EXPECT_EQ(listing(places_from(csv("site,n,pos\n1,5,1\n"), gps)), "1@20,20:1/5");
  EXPECT_EQ(listing(places_from(csv("id,n,pos\n1,5,1\n"), gps)), "1@10,10:1/5");
}

TEST(ScanInput, AShapefilesTextIsInTheCodePageThatItNames) {
  const test::Scratch scratch;
  const std::string path = write_gps(scratch, {{1, 1, 1}});
  std::vector<std::string> warnings;
  const auto region = [&] {
    return read_place_table(path, {}, {.warnings = &warnings}).column("ADM1NAME").text(0);
  };
  for (const char* page : {"1251", "ANSI 1251\r\n"}) {
    scratch.write("gps.cpg", page);
    EXPECT_EQ(region(), "Sйgou");
  }
  scratch.write("gps.cpg", "88595");
  EXPECT_EQ(region(), "Sщgou");
  EXPECT_THAT(warnings, testing::IsEmpty());
  scratch.write("gps.cpg", "System");
  EXPECT_EQ(region(), "Ségou");
  EXPECT_THAT(join(warnings), mentions("windows-1252", "Ségou"));
}

TEST(ScanInput, PeopleAreCountedByPlace) {
  const Places places = places_from(csv(
      "id,village,lat,lon,hiv\n1,a,1,2,Positive\n2,b,3,4,negative\n3,a,1,2,negative\n4,b,3,4,\n"));
  EXPECT_EQ(listing(places), "a@2,1:1/2 b@4,3:0/1");
  EXPECT_THAT(join(places.warnings), mentions("1 of 4 people"));
  EXPECT_EQ(listing(places_from(csv("lat,lon,hiv\n1,2,1\n1,2,0\n"))), "(1 2)@2,1:1/2");
}

TEST(ScanInput, ZeroZeroIsDroppedButTheEquatorAndMeridianAreKept) {
  const Places places =
      places_from(csv("id,lat,lon,n,pos\n1,0,0,9,1\n2,0,32,9,1\n3,6,0,9,1\n4,,,9,1\n"));
  EXPECT_EQ(listing(places), "2@32,0:1/9 3@0,6:1/9");
  EXPECT_THAT(join(places.warnings), mentions("dropped 2 places (1, 4) with 18 people", "0,0"));
}

TEST(ScanInput, ABadRowIsRefusedByItsLine) {
  const auto with = [](const std::string& row) {
    return refusal([&] { places_from(csv("id,lat,lon,n,pos\na,1,2,10,3\n" + row + "\n")); });
  };
  EXPECT_THAT(with("b,1,2,10,11"), mentions("data.csv, line 3", "11", "10", "tested"));
  EXPECT_THAT(with("b,95,2,10,1"), mentions("data.csv, line 3", "95", "-90 to 90"));
  EXPECT_THAT(with("b,1,181,10,1"), mentions("line 3", "181"));
  EXPECT_THAT(with("b,1N,2,10,1"), mentions("line 3", "1N"));
  EXPECT_THAT(with("b,1,2,10.5,1"), mentions("line 3", "10.5", "whole"));
  EXPECT_THAT(with("b,1,2,10,-1"), mentions("line 3", "-1"));
  EXPECT_THAT(with("b,1,2,,1"), mentions("line 3", "n is empty"));
  EXPECT_THAT(with(",1,2,10,1"), mentions("line 3", "id is empty"));
  EXPECT_THAT(with("a,5,5,10,1"), mentions("line 3", "line 2", "other coordinates"));
  EXPECT_THAT(refusal([] { places_from(csv("id,lat,lon,pop,cases\na,1,2,0,3\n")); }),
              mentions("line 2", "pop"));
}

TEST(ScanInput, AMissingColumnIsExplained) {
  EXPECT_THAT(refusal([] { places_from(csv("id,n,pos\n1,2,1\n")); }),
              mentions("--gps", "id, n, pos"));
  EXPECT_THAT(refusal([] { places_from(csv("id,lat,lon,n\n1,2,1,4\n")); }), mentions("--positive"));
  EXPECT_THAT(refusal([] { places_from(csv("id,lat,lon,size,pos\n1,2,1,9,4\n")); }),
              mentions("--tested"));
}

TEST(ScanInput, AShuffledGpsFileJoinsByClusterNumber) {
  const Table hiv = csv("hivclust,hiv03\n1,0\n1,1\n2,3\n2,7\n3,0\n4,1\n");
  for (const bool with_fields : {true, false}) {
    const test::Scratch scratch;
    const Table gps = read_place_table(
        write_gps(scratch, {{9, 5, 5}, {2, 0, 30}, {3, 0, 0}, {1, -1, 31}}, with_fields), {}, {});
    EXPECT_EQ(gps.column("ADM1NAME").text(0), "Ségou");
    const Places places = places_from(hiv, gps);
    EXPECT_EQ(listing(places), "1@31,-1:1/2 2@30,0:1/1");
    EXPECT_THAT(join(places.warnings),
                mentions("1 of 6 people", "(4): in data.csv but not in",
                         "gps.shp but not in data.csv", "(9)", "(3) with 1 people"));
  }
}

TEST(ScanInput, AnUnusableGpsFileIsRefused) {
  const test::Scratch scratch;
  const std::string path = write_gps(scratch, {{7, 1, 1}, {8, 2, 2}});
  const auto joined = [&] {
    return refusal(
        [&] { places_from(csv("hivclust,hiv03\n1,0\n"), read_place_table(path, {}, {})); });
  };
  EXPECT_THAT(joined(), mentions("no place in common"));
  const std::string fields = test::slurp(scratch.path("gps.dbf"));
  scratch.write("gps.dbf", fields.substr(0, fields.size() - 40));
  EXPECT_THAT(joined(), mentions("cut short"));
  std::filesystem::remove(scratch.path("gps.dbf"));
  EXPECT_THAT(joined(), mentions("gps.shp", ".dbf", "missing"));
}

TEST(ScanInput, TheDhsHivRecodeIsReadAsDownloaded) {
  SKIP_WITHOUT_SHARED_DATA("surveys");
  const Table hiv = read_place_table(test::shared_data("surveys/ZZAR61FL.DTA"), {}, {});
  std::vector<std::array<double, 3>> rows;
  for (int cluster = 300; cluster > 0; --cluster)
    rows.push_back({1.0 * cluster, cluster / 100.0, 30});
  const test::Scratch scratch;
  Tally all;
  for (const Place& place :
       places_from(hiv, read_place_table(write_gps(scratch, rows), {}, {})).all) {
    EXPECT_EQ(place.y, std::stod(place.id) / 100);
    all = {all.people + place.people, all.cases + place.cases};
  }
  // Counted with R's foreign package.
  EXPECT_EQ(all.people, 7445);
  EXPECT_EQ(all.cases, 119);
}

}  // namespace
}  // namespace epitie::scan
