#include "study/design/table_cache.hpp"

#include "io/tables/table_reader.hpp"
#include "support/places.hpp"

namespace epitie {
namespace {

TEST(KeptTables, AreReadOnceWithTheirWarningsUntilTheFileChanges) {
  const test::Scratch folder;
  std::string text = "A title\n\na,b\n";
  for (int row = 0; row < 10'000; ++row) text += "1,2\n";
  const std::string path = folder.write("large.csv", text);
  int readings = 0;
  const TableReader reader =
      study::with_large_tables_kept([&](const std::string& file, const ReadOptions& options) {
        ++readings;
        return read_table(file, options);
      });
  std::vector<std::string> warnings;
  reader(path, {.warnings = &warnings});
  EXPECT_EQ(reader(path, {.warnings = &warnings}).rows(), 10'000);
  EXPECT_EQ(readings, 1);
  ASSERT_EQ(warnings.size(), 2);
  EXPECT_EQ(warnings[0], warnings[1]);
  EXPECT_TRUE(reader(path, {.as_text = {"a"}, .warnings = &warnings}).columns[0].is_text);
  folder.write("large.csv", text + "3,4\n");
  EXPECT_EQ(reader(path, {.warnings = &warnings}).rows(), 10'001);
}

}  // namespace
}  // namespace epitie
