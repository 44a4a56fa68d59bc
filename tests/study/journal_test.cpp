#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "core/text.hpp"
#include "io/results/csv_writer.hpp"
#include "study/calibration.hpp"
#include "study/toys.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {
namespace {

study::Study saved_study() {
  return {toy(R"(noise = 1
      replicates = 5
      exported = 2
      sweep.a = [0, 1, 2]
      alternatives.more.care.cover = 0.5)"),
          toy_models()};
}

TEST(Journal, AFileCutOrDamagedAnywhereResumesToTheSameResults) {
  const Scratch scratch;
  const study::Study work = saved_study();
  std::string whole;
  {
    study::Journal journal;
    journal.open(scratch.path("whole"), {});
    whole = all_files(work.run({.journal = &journal}));
  }
  const std::string bytes = slurp(scratch.path("whole"));
  EXPECT_TRUE(rc::check([&](bool cut) {
    const auto at =
        *rc::gen::resize(100, rc::gen::inRange<std::size_t>(cut ? 0 : 14, bytes.size()));
    std::string damaged = cut ? bytes.substr(0, at) : bytes;
    if (!cut) damaged[at] = static_cast<char>(~damaged[at]);
    const std::string path = scratch.write("damaged", damaged);
    for (const bool again : {false, true}) {
      study::Journal journal;
      journal.open(path, {});
      toy_counts().runs = 0;
      RC_ASSERT(all_files(work.run({.journal = &journal})) == whole);
      RC_ASSERT(toy_counts().runs == 2 * static_cast<int>(15 - journal.size()));
      RC_ASSERT((journal.size() == 15) == again);
    }
  }));
}

TEST(Journal, AnyNumberOfShardsJoinsToTheSingleRun) {
  const study::Study work = saved_study();
  const std::string whole = all_files(work.run());
  for (const std::size_t count : {1, 2, 7, 20}) {
    const Scratch scratch;
    toy_counts().runs = 0;
    for (study::Shard shard{1, count}; shard.number <= count; ++shard.number) {
      study::Journal journal;
      journal.open(scratch.path(std::to_string(shard.number)), {.shard = shard});
      work.run_shard(shard, {.journal = &journal});
    }
    study::Journal joined;
    for (const auto& file : std::filesystem::directory_iterator(scratch.path()))
      joined.include(file);
    EXPECT_EQ(all_files(work.run({.journal = &joined})), whole);
    EXPECT_EQ(toy_counts().runs, 30);
  }
}

TEST(Journal, AnInputEditedWhileAStudyRunsIsNeverMixedIn) {
  const std::string sampled = "uncertainty.inputs.b.uniform = [0, 1]";
  const std::string calibrated = R"(calibration.inputs.b.uniform = [0, 1]
      calibration.targets = [{ outcome = "y", value = 2.5, sd = 0.1 }])";
  for (const std::string& kind : {sampled, calibrated}) {
    for (const bool removed : {false, true}) {
      const Scratch scratch;
      const std::string file = scratch.write("input.txt", "1");
      const auto carry_out = [&](const study::Options& options) {
        const Value scenario = toy(fmt::format("noise = 0.1\nfile = '{}'\n{}", file, kind));
        return all_files(kind == sampled ? study::Study(scenario, toy_models()).run(options)
                                         : study::Calibration(scenario, toy_models()).run(options));
      };
      const auto edit = [&](const study::Progress& /*progress*/) {
        scratch.write("input.txt", "2");
        if (removed) std::filesystem::remove(file);
      };
      const std::string whole = carry_out({});
      {
        study::Journal journal;
        journal.open(scratch.path("runs"), {});
        EXPECT_THROW(carry_out({.threads = 1, .on_progress = edit, .journal = &journal}), RunError);
      }
      scratch.write("input.txt", "1");
      study::Journal journal;
      journal.open(scratch.path("runs"), {});
      EXPECT_GT(journal.size(), 0);
      EXPECT_EQ(carry_out({.journal = &journal}), whole);
    }
  }
}

TEST(Journal, RunsOfAnotherBuildAreReadButNeverMixed) {
  const study::Study work = saved_study();
  const std::string whole = all_files(work.run());
  for (const study::JournalHeader& other :
       {study::JournalHeader{.streams = "other"}, study::JournalHeader{.release = "0.0.1"}}) {
    const Scratch scratch;
    const auto save = [&](const std::string& name, study::Shard shard,
                          const study::JournalHeader& maker) {
      {
        study::Journal journal;
        journal.open(scratch.path(name), maker);
        work.run_shard(shard, {.journal = &journal});
      }
      return scratch.path(name);
    };
    const std::string first = save("first", {1, 2}, other);
    const std::string bytes = slurp(first);
    const auto names_both = mentions(other.maker(), study::JournalHeader().maker());

    study::Journal joined;
    joined.include(first);
    EXPECT_THAT(refusal([&] { work.run({.journal = &joined}); }), names_both);
    EXPECT_THAT(refusal([&] { joined.include(save("ours", {2, 2}, {})); }), names_both);
    EXPECT_THAT(refusal([&] { study::Journal().open(first, {}); }), names_both);
    EXPECT_EQ(slurp(first), bytes);
    joined.include(save("second", {2, 2}, other));
    EXPECT_EQ(all_files(work.run({.journal = &joined})), whole);
  }
}

TEST(Journal, AnyOfAStudysRunsGiveTheirOwnRowsOfItsTables) {
  const study::Study work(toy(R"(noise = 1
      replicates = 2
      exported = 2
      sweep.a = [1, 2, 3]
      uncertainty = { samples = 4, inputs.b.uniform = [0, 1] }
      alternatives.more.care.cover = 0.5)"),
                          toy_models());
  const Results whole = work.run();
  const auto lines = [](const Results& results, const std::string& table) {
    return split(to_csv(results.tables.at(table)), '\n');
  };
  EXPECT_TRUE(rc::check([&] {
    const Scratch scratch;
    const auto kept = *rc::gen::resize(
        8, rc::gen::nonEmpty(rc::gen::container<std::set<std::size_t>>(
               rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, work.runs())))));
    study::Journal saved;
    for (const std::size_t run : kept) {
      {
        study::Journal journal;
        journal.open(scratch.path(std::to_string(run)), {});
        work.run_shard({run + 1, work.runs()}, {.journal = &journal});
      }
      saved.include(scratch.path(std::to_string(run)));
    }
    const Results some = work.saved_tables(saved);
    RC_ASSERT(some.tables.at("replicates").rows() == 2 * kept.size());
    RC_ASSERT(!some.tables.contains("differences") && !some.tables.contains("sensitivity"));
    for (const char* table : {"replicates", "events"}) {
      const std::vector<std::string> all = lines(whole, table);
      for (const std::string& line : lines(some, table))
        RC_ASSERT(std::ranges::count(all, line) > 0);
    }
  }));
}

TEST(Journal, OneShardCannotBeRunTwiceAtOnce) {
  const Scratch scratch;
  study::Journal first;
  study::Journal second;
  first.open(scratch.path("runs"), {});
  EXPECT_THAT(refusal([&] { second.open(scratch.path("runs"), {}); }),
              mentions("already being run"));
}

}  // namespace
}  // namespace epitie::test
