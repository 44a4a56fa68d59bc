#include "io/scenario/scenario_file.hpp"

#include <rapidcheck.h>

#include "io/results/csv_writer.hpp"
#include "io/results/result_folder.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

TEST(ScenarioFile, ExtendsListsOnlyWhatDiffersAndReplacesSweeps) {
  const Scratch scratch;
  scratch.write("base/b.toml",
                "z = 1\nart = { a = 1, b = 2 }\n[sweep]\n'x.y' = [1]\nk = [2]\ngone = [3]");
  const Value scenario = load_scenario(scratch.write(
      "top.toml",
      "extends = 'base/b.toml'\nart.b = 3\nsweep.x.y = { from = 1, to = 2 }\nsweep.gone = 'none'"));
  EXPECT_EQ(
      scenario.to_toml(),
      R"({ z = 1, art = { a = 1, b = 3 }, sweep = { "x.y" = { from = 1, to = 2 }, k = [2] } })");
  EXPECT_EQ(scenario.find("art.a")->source->directory, scratch.path("base"));
}

TEST(ScenarioFile, ABuiltInTitleThatIsInheritedSaysSo) {
  const auto title_of = [](const std::string& text) {
    return *resolve_extends(parse_scenario(text, {"mine.toml"})).child("title")->text();
  };
  EXPECT_EQ(title_of("extends = 'ghana'"), "Adapted from: HIV in Accra, Ghana");
  EXPECT_EQ(title_of("extends = 'ghana'\ntitle = 'Mine'"), "Mine");
  EXPECT_EQ(*load_scenario("ghana-calibration").child("title"), Value("HIV in Accra, Ghana"));
}

TEST(ScenarioFile, AKeyOfEndlessPartsIsRefusedButALongListIsNot) {
  std::string key;
  std::string numbers;
  for (int part = 0; part < 200'000; ++part) key += "a.";
  for (int part = 0; part < 2000; ++part) numbers += "0.5,";
  EXPECT_THAT(refusal([&] { parse_scenario("\n" + key + "a = 1", {"f"}); }),
              mentions("f:2", "nested"));
  EXPECT_THAT(refusal([&] { parse_value("{" + key + "a = 1}", {"f"}); }), mentions("nested"));
  EXPECT_EQ(parse_value("[" + numbers + "]", {"f"}).list()->size(), 2000);
}

TEST(ScenarioFile, CyclesBadTextAndUnknownNamesAreRefused) {
  const Scratch scratch;
  scratch.write("b.toml", "extends = './a.toml'");
  EXPECT_THAT(refusal([&] { load_scenario(scratch.write("a.toml", "extends = 'b.toml'")); }),
              mentions("cycle", "b.toml"));
  EXPECT_THAT(refusal([&] { load_scenario(scratch.write("c.toml", "a = 1\nb = 7 days")); }),
              mentions("c.toml:2", "b = 7 days"));
  EXPECT_THAT(refusal([] { load_scenario("cuples"); }), mentions("did you mean \"couples\""));
}

TEST(ScenarioFile, ReadsWhatWindowsWrites) {
  const Scratch scratch;
  const Value wanted = Value::Entries{{"a", 1}};
  EXPECT_EQ(load_scenario(scratch.write("bom.toml", "\xEF\xBB\xBF a = 1\r\n")), wanted);
  EXPECT_EQ(load_scenario(scratch.write("wide.toml", std::string("\xFF\xFE \0a\0=\0001\0", 10))),
            wanted);
}

TEST(ScenarioFile, SetTakesTomlOrBareText) {
  Value scenario;
  for (const char* setting : {"a.b=7 days", "c = [1, 2]", "c.2=.5", "d=1 # 2", "e=true", "f=x=y"}) {
    apply_setting(scenario, setting);
  }
  EXPECT_EQ(scenario.to_toml(),
            R"({ a = { b = "7 days" }, c = [1, 0.5], d = "1 # 2", e = true, f = "x=y" })");
  EXPECT_THAT(refusal([&] { apply_setting(scenario, "a"); }), mentions("KEY=VALUE"));
  EXPECT_THAT(refusal([&] { apply_setting(scenario, "a=[1,"); }), mentions("not a TOML value"));
  apply_setting(scenario, R"(g."risk=high"=2)");
  EXPECT_EQ(scenario.child("g")->to_toml(), R"({ "risk=high" = 2 })");
}

Value any_scenario_value(int depth) {
  const auto text = rc::gen::container<std::string>(rc::gen::inRange<char>(1, 127));
  const int kind = *rc::gen::resize(100, rc::gen::inRange(0, depth == 0 ? 2 : 5));
  if (kind == 0) return *rc::gen::arbitrary<double>();
  if (kind == 1) return *text;
  if (kind == 2) return Value::List{any_scenario_value(depth - 1), *rc::gen::arbitrary<int>()};
  Value table;
  for (int left = *rc::gen::inRange(0, 4); left > 0; --left)
    table.put(*text, any_scenario_value(depth - 1));
  return table;
}

TEST(ScenarioFile, WhatIsWrittenReadsBackInTheSameOrder) {
  EXPECT_TRUE(rc::check([] {
    const Value scenario = Value::Entries{{"top", any_scenario_value(4)}};
    RC_ASSERT(parse_scenario(scenario_to_toml(scenario), {}).to_toml() == scenario.to_toml());
  }));
}

TEST(CsvWriter, KeepsNumbersExactAndTextAsText) {
  Table table({"name", "x"});
  table.add_row({"=1+1", 1e7});
  table.add_row({"a,\"b\"", missing});
  table.add_row({"-5 days", 0.1 + 0.2});
  EXPECT_EQ(to_csv(table),
            "name,x\n'=1+1,10000000\n\"a,\"\"b\"\"\",\n-5 days,0.30000000000000004\n");
}

void write_results(const std::string& folder, const std::string& file, bool overwrite = false) {
  const Results results{.files = {{file, "new"}}};
  ResultFolder(folder, {.identity = identity_of(results), .overwrite = overwrite}).write(results);
}

TEST(ResultFolder, ReplacesOtherResultsOnlyWhenToldAndKeepsTheUsersFiles) {
  const Scratch scratch;
  scratch.write("notes.txt", "mine");
  EXPECT_THAT(refusal([&] { write_results(scratch.path(), "notes.txt"); }),
              mentions("notes.txt", "--overwrite"));
  write_results(scratch.path(), "a.csv");
  write_results(scratch.path(), "a.csv");
  EXPECT_THAT(refusal([&] { write_results(scratch.path(), "b.csv"); }), mentions("other results"));
  write_results(scratch.path(), "b.csv", true);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("a.csv")));
  EXPECT_EQ(slurp(scratch.path("b.csv")), "new");
  EXPECT_EQ(slurp(scratch.path("notes.txt")), "mine");
}

TEST(ResultFolder, HasOneWriterAtATime) {
  const Scratch scratch;
  const ResultFolder first(scratch.path(), {.identity = identity_of({})});
  EXPECT_THAT(refusal([&] { write_results(scratch.path(), "a.csv", true); }), mentions("in use"));
}

}  // namespace
}  // namespace epitie::test
