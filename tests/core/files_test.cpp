#include "core/files.hpp"

#include <gtest/gtest.h>

#include <tuple>

#include "support/scratch_folder.hpp"

namespace mesofit {
namespace {

TEST(Files, AFailedReplacementLeavesTheOldFileAndNothingElse) {
  const test::ScratchFolder folder;
  const auto path = folder.write("result.json", "old");
  const auto fail_halfway = [](const std::filesystem::path& partial) {
    std::ofstream(partial) << "ne";
    throw RunError("the disk is full");
  };

  EXPECT_THROW(replace_file(path, fail_halfway), RunError);

  EXPECT_EQ(read_input_file(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST(Files, AFolderOrAMissingFileIsBadInput) {
  const test::ScratchFolder folder;
  EXPECT_THROW(std::ignore = read_input_file(folder.path()), InputError);
  EXPECT_THROW(std::ignore = read_input_file(folder.path() / "missing"), InputError);
}

}  // namespace
}  // namespace mesofit
