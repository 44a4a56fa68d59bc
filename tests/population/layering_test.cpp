#include <rapidcheck.h>

#include <algorithm>

#include "core/parameters/layers.hpp"
#include "core/text.hpp"
#include "io/scenario/changes.hpp"
#include "io/scenario/scenario_edit.hpp"
#include "io/scenario/scenario_file.hpp"
#include "population/varying_reader.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

const Vocabulary with_work{.categories = {{"sex", {"female", "male"}}, {"work", {"fsw", "home"}}},
                           .everyone = {.age_from = 15, .age_below = 60}};
const Traits young_worker{0, 20};
const Traits older_worker{0, 30};
const Traits young_woman{0x100, 20};
const Traits young_man{0x101, 20};

Value laid_texts(const std::vector<std::string>& texts) {
  Value scenario = parse_scenario(texts.front(), {"base.toml", "."});
  for (std::size_t i = 1; i < texts.size(); ++i)
    lay_over(scenario, parse_scenario(texts[i], {"top.toml", "."}));
  return scenario;
}

/// The key `share`, whose default is 0.3.
struct Share {
  explicit Share(const Value& scenario) {
    VaryingValues values;
    const ParameterReader in(scenario);
    value =
        values[VaryingReader{with_work, values, 2000}.read(in, {.key = "share", .fallback = 0.3})];
    for (const Notice& notice : in.notices()) warnings += notice.message;
  }
  double at(const Traits& traits, double year = 2000) {
    value.move_to(year);
    return value.of(traits);
  }

  Varying value;
  std::string warnings;
};

TEST(Layering, AChangeLeavesWhatIsUnderItInForceUntilItsYear) {
  Share share(laid_texts(
      {"share = { male = 0.1, other = { years = [2000, 2010], values = [0, 1], shape = 'ramp' } }",
       "share = { years = [2005, 2007], values = [0.6, 0.8], shape = 'ramp' }"}));
  EXPECT_EQ(share.at(young_man, 2004), 0.1);
  EXPECT_DOUBLE_EQ(share.at(young_woman, 2004), 0.4);
  EXPECT_DOUBLE_EQ(share.at(young_man, 2006), 0.7);
  EXPECT_THAT(share.warnings, test::mentions("share", "2005", "jumps from 0.1 to 0.6"));

  const std::string ramp = "share = { years = [2005, 2007], values = [0.6, 0.8], shape = 'ramp' }";
  EXPECT_EQ(Share(laid_texts({"", ramp})).at(young_man), 0.3);
  EXPECT_EQ(Share(laid_texts({ramp})).at(young_man), 0.6);
  EXPECT_EQ(Share(laid_texts({ramp, "share.before = 0.5"})).at(young_man), 0.5);
}

TEST(Layering, WhereGroupsOverlapTheHighestCountsUnlessOneHasPriority) {
  const std::string both = "share = { fsw = 0.8, 'female 15-24' = 0.4, other = 0 }";
  Share share(laid_texts({both}));
  EXPECT_EQ(share.at(young_worker), 0.8);
  EXPECT_EQ(share.at(older_worker), 0.8);
  EXPECT_EQ(share.at(young_woman), 0.4);
  EXPECT_EQ(share.warnings, "");
  EXPECT_EQ(Share(laid_texts({both, "share.priority = ['female 15-24']"})).at(young_worker), 0.4);
  EXPECT_EQ(Share(laid_texts({both, "share.'fsw female 15-24' = 0.1"})).at(young_worker), 0.1);

  const std::string later = "share.'female 15-24' = 0.4";
  EXPECT_THAT(Share(laid_texts({"share = { fsw = 0.8, other = 0 }", later})).warnings,
              test::mentions("female 15-24", "fsw", "priority"));
  const std::string cut = "{ years = [2010], values = [0] }";
  const std::string young = "share.'female 15-24' = " + cut;
  EXPECT_THAT(Share(laid_texts({both, young})).warnings,
              test::mentions("share.\"fsw female 15-24\""));
  Share mended(laid_texts({both, young + "\nshare.'fsw female 15-24' = " + cut}));
  EXPECT_EQ(mended.warnings, "");
  EXPECT_EQ(mended.at(young_worker, 2009), 0.8);
  EXPECT_EQ(mended.at(young_worker, 2010), 0);
  EXPECT_EQ(Share(laid_texts({"share = { fsw = 0.2, other = 0 }", later})).warnings, "");
}

TEST(Layering, ANewGroupTakesInTheEarlierOnesInsideItButAnEditDoesNot) {
  const std::string young = "share = { 'female 15-24' = 0.6, other = 0 }";
  EXPECT_EQ(Share(laid_texts({young, "share.female = 0.2"})).at(young_woman), 0.2);
  EXPECT_EQ(Share(laid_texts({young, "share.female = 0.2", "share.'female 15-24' = 0.1"}))
                .at(young_woman),
            0.1);
  Share edited(laid_texts(
      {"share = { female = 0.4, 'female 15-24' = 0.6, other = 0 }", "share.female = 0.9"}));
  EXPECT_EQ(edited.at(young_woman), 0.6);
  EXPECT_THAT(edited.warnings, test::mentions("share.female", "female 15-24"));
}

TEST(Layering, AGroupCountsAsNamedInATieOnlyFromItsYear) {
  Share share(laid_texts(
      {"share = { fsw = 0.9, other = 0.1 }", "share.male = { years = [2010], values = [0.5] }"}));
  const Traits client{0x101, 40};
  EXPECT_EQ(share.value.of_tie(young_worker, client), 0.9);
  share.value.move_to(2010);
  EXPECT_DOUBLE_EQ(share.value.of_tie(young_worker, client), 0.7);
}

/// One change: a value for a group, from a year.
struct AnyChange {
  std::string label;
  int year = 0;
  double value = 0;

  std::pair<std::string, Value> setting() const {
    const Value schedule =
        Value::Entries{{"years", Value::List{year}}, {"values", Value::List{value}}};
    return {label == "all" ? "share" : subkey("share", label), year > 0 ? schedule : Value(value)};
  }
};

std::vector<AnyChange> any_changes(std::vector<std::string> labels) {
  std::vector<AnyChange> changes;
  while (!labels.empty()) {
    const auto pick =
        labels.begin() + *rc::gen::resize(100, rc::gen::inRange<long>(0, std::ssize(labels)));
    changes.push_back(
        {*pick, *rc::gen::element(0, 2005, 2010, 2015), static_cast<double>(labels.size()) / 16});
    labels.erase(pick);
  }
  return changes;
}

const std::vector<Traits> some_people{
    young_worker, older_worker, young_woman, young_man, {0x100, 40}};

TEST(Layering, OfNestedGroupsEachPersonHasTheLastChangeThatHasReachedThem) {
  EXPECT_TRUE(rc::check([] {
    const auto changes = any_changes({"all", "female", "female 15-24", "female 15-24 fsw", "male"});
    Value scenario;
    for (const AnyChange& change : changes) {
      Value top;
      top.set(change.setting().first, change.setting().second);
      lay_over(scenario, top);
    }
    Share share(scenario);
    for (const Traits& person : some_people) {
      for (const double year : {2000, 2005, 2012, 2020}) {
        double expected = 0.3;
        for (const AnyChange& change : changes) {
          const Group group = with_work.group(ParameterReader::catalogue(), "", change.label);
          if (group.contains(person) && year >= change.year) expected = change.value;
        }
        RC_ASSERT(share.at(person, year) == expected);
      }
    }
  }));
}

TEST(Layering, SettingsAndAStudysChangesMeanTheSameInAnyOrder) {
  EXPECT_TRUE(rc::check([] {
    Value::Entries changes;
    for (const AnyChange& change : any_changes({"all", "female", "female 15-24", "fsw", "15-29"})) {
      changes.push_back(change.setting());
    }
    const Value base = laid_texts({"share = { 'female 15-19' = 0.9, other = 0.05 }"});
    Value forwards = base;
    set_keys(forwards, changes);
    std::ranges::reverse(changes);
    Value backwards = base;
    lay_changes(backwards, changes, study_layer);
    Share one(forwards);
    Share other(backwards);
    for (const Traits& person : some_people) {
      for (const double year : {2000, 2005, 2012, 2020})
        RC_ASSERT(one.at(person, year) == other.at(person, year));
    }
  }));
}

TEST(Layering, AnEndYearAndALengthDisplaceEachOther) {
  EXPECT_EQ(laid_texts({"years = 10", "end_year = 2030"}).to_toml(), "{ end_year = 2030 }");
  EXPECT_EQ(laid_texts({"end_year = 2030", "years = 10"}).to_toml(), "{ years = 10 }");
}

}  // namespace
}  // namespace epitie
