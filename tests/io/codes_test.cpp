#include "io/tables/meaning/codes.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/negative_binomial_distribution.hpp>
#include <cmath>

#include "io/tables/labels.hpp"
#include "io/tables/meaning/column_reader.hpp"
#include "io/tables/meaning/lookalikes.hpp"
#include "support/errors.hpp"

namespace epitie {
namespace {

using test::mentions;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::IsNan;
using testing::Key;

Table coded(std::vector<double> codes, std::map<double, std::string> labels = {},
            const char* name = "q") {
  Table table;
  table.columns.push_back({.name = name, .numbers = std::move(codes), .labels = std::move(labels)});
  return table;
}

Table worded(std::vector<std::string> words, const char* name = "q") {
  Table table;
  table.columns.push_back({.name = name, .is_text = true, .texts = std::move(words)});
  return table;
}

std::vector<double> answers_of(const Table& table) {
  return ColumnReader(table).answers(table.columns[0]);
}
std::vector<double> sexes_of(const Table& table) {
  return ColumnReader(table).sexes(table.columns[0]);
}
std::vector<double> quantities_of(const Table& table) {
  return ColumnReader(table).quantities(table.columns[0]);
}
std::vector<std::string> quantity_warnings(const Table& table) {
  ColumnReader reader(table);
  reader.quantities(table.columns[0]);
  return reader.warnings();
}

TEST(Words, AreKnownInThreeLanguages) {
  for (const char* yes : {"Oui", "SIM", "1. Yes", "[2] yes", "Yes, last month", "HIV+", "Positivo",
                          "VIH positif", "hiv1 & hiv2 positive", "Séropositif", "+"}) {
    EXPECT_EQ(answer_named(yes), true) << yes;
  }
  for (const char* no : {"Non", "Não", "nao", "No/Don't know", "HIV-", "Négatif", "hiv negative",
                         "Non-reactive", "Not infected"}) {
    EXPECT_EQ(answer_named(no), false) << no;
  }
  for (const char* other : {"no education", "N/A", "no answer", "false positive", "2", "95+"}) {
    EXPECT_EQ(answer_named(other), std::nullopt) << other;
  }
  for (const char* absent : {"Don’t know", "DK/not sure", "Ne sait pas", "Não sabe", "98. Refusé",
                             "Manquant", "Not ascertained", "Sem resposta", "NON REPONSE"}) {
    EXPECT_EQ(says_no_value(absent), NoValue::said) << absent;
  }
  EXPECT_EQ(sex_named("Féminin"), Sex::female);
  EXPECT_EQ(sex_named("Homem"), Sex::male);
  EXPECT_EQ(sex_named("Both sexes"), Sex::both);
}

TEST(ValueLabels, ComeBeforeCodes) {
  EXPECT_THAT(answers_of(coded({1, 2, 9}, {{1, "Oui"}, {2, "Non"}, {9, "NSP"}})),
              ElementsAre(1, 0, IsNan()));
  EXPECT_THAT(answers_of(coded({0, 1}, {{0, "positive"}, {1, "negative"}})), ElementsAre(1, 0));
  EXPECT_THAT(answers_of(coded({0, 1}, {{0, "censored"}, {1, "ended"}})), ElementsAre(0, 1));
  EXPECT_THAT(sexes_of(coded({1, 2}, {{1, "Mulher"}, {2, "Homem"}})), ElementsAre(0, 1));
  EXPECT_THAT(sexes_of(coded({0, 1}, {{0, "male"}, {1, "female"}}, "male")), ElementsAre(1, 0));
  EXPECT_THAT(quantities_of(coded({1, 3, 98}, {{98, "don't know"}})), ElementsAre(1, 3, IsNan()));
}

TEST(ValueLabels, ThatContradictTheOtherCodesAreRefused) {
  for (const Table& table :
       {coded({0, 1}, {{0, "positive"}}), coded({0, 1}, {{0, "ended"}, {1, "not ended"}})}) {
    EXPECT_THAT(test::refusal([&] { answers_of(table); }), mentions("--codes \"q: 1=yes"));
  }
  EXPECT_THAT(test::refusal([] { sexes_of(coded({1, 2}, {{1, "female"}})); }), mentions("\"2\""));
}

TEST(ValueLabels, OfARealAnswerAreNotMissing) {
  EXPECT_THAT(quantities_of(coded({0, 1}, {{0, "does not know"}, {1, "knows"}})),
              ElementsAre(0, 1));
  EXPECT_THAT(quantities_of(coded({0, 1, 2}, {{0, "a"}, {1, "refused sex"}, {2, "b"}})),
              ElementsAre(0, 1, 2));
}

TEST(ValueLabels, OfCodesAmongNumbersAreReported) {
  EXPECT_THAT(quantity_warnings(coded({0, 17, 96}, {{0, "not had sex"}, {96, "at first union"}})),
              ElementsAre(mentions("0 \"not had sex\"", "96 \"at first union\"")));
  EXPECT_THAT(quantity_warnings(coded({0, 1, 95, 95}, {{0, "none"}, {95, "95+"}})), IsEmpty());
}

TEST(SexByInitial, FollowsTheLanguageOfTheColumn) {
  EXPECT_THAT(sexes_of(worded({"H", "M"})), ElementsAre(1, 0));
  EXPECT_THAT(sexes_of(worded({"H", "F"})), ElementsAre(1, 0));
  EXPECT_THAT(sexes_of(worded({"M", "F"})), ElementsAre(1, 0));
  EXPECT_THAT(test::refusal([] { sexes_of(worded({"H", "M", "F"})); }), mentions("\"H\""));
}

TEST(WordsAmongNumbers, AreMissingIfTheySaySo) {
  EXPECT_THAT(quantities_of(worded({"1,5", "Ne sait pas", "2"})), ElementsAre(1.5, IsNan(), 2));
  EXPECT_THAT(test::refusal([] {
                quantities_of(worded({"1", "95+"}));
              }),
              mentions("row 2", "\"95+\"", "--codes"));
  EXPECT_THAT(test::refusal([] {
                quantities_of(worded({"1.200", "refused"}));
              }),
              mentions("thousands separator"));
}

TEST(Lookalikes, StandApartOrAreTooCommon) {
  EXPECT_THAT(missing_code_lookalikes({1, 2, 3, 98}), ElementsAre(Key(98)));
  EXPECT_THAT(missing_code_lookalikes({0, 1, 1, 8, 9}), ElementsAre(Key(8), Key(9)));
  EXPECT_THAT(missing_code_lookalikes({0, 4, 12, -8, -9}), ElementsAre(Key(-9), Key(-8)));
  EXPECT_THAT(missing_code_lookalikes({1300, 1381, 9998}), ElementsAre(Key(9998)));
  EXPECT_THAT(missing_code_lookalikes({3, 91, 104, 200, 98, 98, 98, 98, 98}), ElementsAre(Key(98)));
  EXPECT_THAT(missing_code_lookalikes({91, 97, 98, 99, 100}), IsEmpty());
  EXPECT_THAT(missing_code_lookalikes({-9, -7, -4, -1, 0, 3}), IsEmpty());
  EXPECT_THAT(missing_code_lookalikes({0, 1, 2, 3, 9}), IsEmpty());
  std::vector<double> partners(40, 1);
  partners.insert(partners.end(), {0, 2, 3, 9});
  EXPECT_THAT(missing_code_lookalikes(partners), ElementsAre(Key(9)));
}

TEST(Lookalikes, AreRareAmongRealCounts) {
  boost::random::mt19937 engine(1);
  int suspected = 0;
  constexpr int samples = 600;
  for (int sample = 0; sample < samples; ++sample) {
    const double mean = std::pow(2.0, sample % 10);
    boost::random::negative_binomial_distribution<int> count(1, 1 / (1 + mean));
    std::vector<double> values(200);
    for (double& value : values) value = count(engine);
    suspected += missing_code_lookalikes(values).empty() ? 0 : 1;
  }
  EXPECT_LE(suspected, samples / 100);
}

TEST(UserCodes, OverrideLabelsAndActAtOnce) {
  const Table table =
      with_codes(coded({1, 2, 97, 99, 995, -9}, {{1, "no"}, {2, "yes"}}),
                 {.codes = {"Q: 1=2, 97-99=missing", "other, q: 2=1, 995=0, -9=missing"}});
  EXPECT_THAT(quantities_of(table), ElementsAre(2, 1, IsNan(), IsNan(), 0, IsNan()));
  EXPECT_THAT(answers_of(with_codes(worded({"R", "nr", "X"}),
                                    {.codes = {"q: R=positive, NR=negative, X=missing"}})),
              ElementsAre(1, 0, IsNan()));
  EXPECT_THAT(quantities_of(with_codes(coded({1, 96}, {{96, "At union"}}),
                                       {.codes = {"q: at union=missing"}})),
              ElementsAre(1, IsNan()));
}

TEST(UserCodes, WithAnOpenEndAreRangesUnlessCellsAreWrittenSo) {
  const auto recoded = [](const std::string& cells, const char* codes) {
    return quantities_of(parse_table("q\n" + cells, "f", {.codes = {codes}}));
  };
  EXPECT_THAT(recoded("1\n10\n25\n98\n", "q: 10+=10, 98=missing"), ElementsAre(1, 10, 10, IsNan()));
  EXPECT_THAT(recoded("1\n5\n9\n", "q: <5=0, >5=6"), ElementsAre(0, 5, 6));
  EXPECT_THAT(recoded("0\n<5\n9\n", "q: <5=2"), ElementsAre(0, 2, 9));
  EXPECT_THAT(recoded("none\n2\nNone\n", "q: none=0"), ElementsAre(0, 2, 0));
}

TEST(UserCodes, CanVouchForALookalike) {
  EXPECT_THAT(quantity_warnings(coded({1, 2, 98})), ElementsAre(mentions("98=missing", "98=98")));
  EXPECT_THAT(quantity_warnings(with_codes(coded({1, 2, 98}), {.codes = {"q: 98=98"}})), IsEmpty());
}

TEST(UserCodes, ThatAreMalformedOrIdleAreNamed) {
  const Table table = coded({1});
  for (const char* codes : {"98=missing", "q:", "q: 1", "q: 1=yes, 0-2=no", "q: 1=yes=no"}) {
    EXPECT_THAT(test::refusal([&] { with_codes(table, {.codes = {codes}}); }),
                mentions(codes, "COLUMN: 1=yes"));
  }
  EXPECT_THAT(unused_codes({"q, hvi: 1=yes"}, {&table}), ElementsAre(mentions("\"hvi\"")));
}

RC_GTEST_PROP(ValueLabels, GiveTheSameAnswersUnderAnyCodes, (const std::vector<bool>& answers)) {
  const double yes = *rc::gen::inRange(-3, 10);
  const double no = *rc::gen::distinctFrom(rc::gen::inRange(-3, 10), static_cast<int>(yes));
  std::vector<double> codes(answers.size());
  std::ranges::transform(answers, codes.begin(), [&](bool answer) { return answer ? yes : no; });
  const std::vector<double> expected(answers.begin(), answers.end());
  RC_ASSERT(answers_of(coded(codes, {{yes, "Sim"}, {no, "Não"}})) == expected);
  RC_ASSERT(answers_of(with_codes(
                coded(codes), {.codes = {fmt::format("q: {}=yes, {}=no", yes, no)}})) == expected);
}

TEST(Levels, InUtf8AreNotGarbledByACodePageMeantForAnotherFile) {
  std::vector<std::string> warnings;
  const Table table =
      parse_table("place,n\nBouaké,1\n", "a.csv", {.encoding = "latin1", .warnings = &warnings});
  EXPECT_EQ(table.columns[0].texts[0], "Bouaké");
  EXPECT_THAT(warnings, ElementsAre(mentions("latin1 is unused")));
}

TEST(Levels, ThatDifferInCaseOrTheFormOfAnAccentAreMerged) {
  const Table table = worded(
      {"SOUTH.", "South", "Zambe\u0301zia", "Zamb\u00e9zia", "Zamb\u00e9zia", "Zambezia", "North"});
  ColumnReader reader(table);
  EXPECT_THAT(
      reader.levels(table.columns[0]).texts,
      ElementsAre("South", "South", "Zambézia", "Zambézia", "Zambézia", "Zambezia", "North"));
  EXPECT_THAT(reader.warnings(),
              ElementsAre(mentions("taken as one", "SOUTH"), mentions("kept apart", "Zambezia")));
}

}  // namespace
}  // namespace epitie
