#include "store/store.hpp"

#include <gmock/gmock.h>

#include <tuple>

#include "core/files.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::store {
namespace {

Key key_number(int number) {
  return {7, {0.1 * number, -3}, static_cast<Seed>(number)};
}

Response response_number(int number) {
  Response response{.warnings = {{"code", "two\nREC lines"}}, .facts = {{"steps", number}}, .seconds = 1.5};
  response.channels.add("strain", {0, 1.0 / 3});
  response.channels.add("stress", {0, 1e-300 * number});
  return response;
}

/// Which of the numbers 0 to 3 a folder holds, each whole.
std::vector<int> numbers_in(const test::ScratchFolder& folder) {
  const Store store(folder.path());
  std::vector<int> numbers;
  for (int number = 0; number < 4; ++number) {
    if (const Response* found = store.find(key_number(number))) {
      const Response expected = response_number(number);
      EXPECT_EQ(std::tie(found->channels, found->warnings, found->facts, found->seconds),
                std::tie(expected.channels, expected.warnings, expected.facts, expected.seconds));
      numbers.push_back(number);
    }
  }
  return numbers;
}

/// Returns the journal's bytes.
std::string add_number(const test::ScratchFolder& folder, int number) {
  Store(folder.path()).add(key_number(number), response_number(number));
  return read_input_file(folder.path() / "samples.journal");
}

TEST(Store, AJournalCutAtAnyByteKeepsItsWholeRecordsAndGoesOn) {
  const test::ScratchFolder folder;
  const std::size_t first_end = add_number(folder, 0).size();
  const std::string whole = add_number(folder, 1);

  for (std::size_t length = 0; length < whole.size(); ++length) {
    folder.write("samples.journal", whole.substr(0, length));
    add_number(folder, 2);
    ASSERT_EQ(numbers_in(folder), length < first_end ? std::vector{2} : (std::vector{0, 2})) << length;
  }
}

TEST(Store, ADamagedByteCostsOnlyItsRecord) {
  const test::ScratchFolder folder;
  const std::size_t begin = add_number(folder, 0).size();
  const std::size_t end = add_number(folder, 1).size();
  const std::string whole = add_number(folder, 2);

  for (std::size_t place = begin; place < end; ++place) {
    std::string damaged = whole;
    damaged[place] ^= 0x10;
    folder.write("samples.journal", damaged);
    ASSERT_EQ(numbers_in(folder), (std::vector{0, 2})) << place;
  }
}

TEST(Store, AnotherModelParameterOrSeedIsAnotherSample) {
  const test::ScratchFolder folder;
  Store store(folder.path());
  store.add({1, {2}, 3}, {.failure = "it broke"});

  EXPECT_EQ(store.find({1, {2}, 3})->failure, "it broke");
  for (const Key& other : {Key{9, {2}, 3}, Key{1, {2.0000000000000004}, 3}, Key{1, {2}, 9}}) {
    EXPECT_EQ(store.find(other), nullptr);
  }
}

TEST(Store, RemembersWhatAnExperimentWas) {
  const test::ScratchFolder folder;
  Store(folder.path()).enrol("beam", "span = 125\n");
  Store store(folder.path());

  store.enrol("beam", "span = 125\n");
  EXPECT_EQ(store.former_definition("beam"), "");
  store.enrol("beam", "span = 150\n");
  EXPECT_EQ(store.former_definition("beam"), "span = 125\n");
}

TEST(Store, RemembersHowADesignGrewButNotWhatAReaderAsked) {
  const test::ScratchFolder folder;
  EXPECT_EQ(Store(folder.path()).grow_design(1, 3, 50), std::vector{50});
  EXPECT_EQ(Store(folder.path(), Store::Access::read_only).grow_design(1, 3, 60), (std::vector{50, 60}));
  EXPECT_EQ(Store(folder.path()).grow_design(1, 3, 80), (std::vector{50, 80}));
  EXPECT_EQ(Store(folder.path()).grow_design(1, 3, 20), (std::vector{50, 80}));
  EXPECT_EQ(Store(folder.path()).grow_design(2, 3, 20), std::vector{20});
}

TEST(Store, KeepsTheFirstProposalOfAChoice) {
  const test::ScratchFolder folder;
  EXPECT_EQ(Store(folder.path(), Store::Access::read_only).settle_choice(1, {9, 9}), (std::vector{9.0, 9.0}));
  EXPECT_EQ(Store(folder.path()).settle_choice(1, {0.1, 0.2}), (std::vector{0.1, 0.2}));
  EXPECT_EQ(Store(folder.path()).settle_choice(1, {0.3, 0.4}), (std::vector{0.1, 0.2}));
  EXPECT_EQ(Store(folder.path()).settle_choice(2, {0.3, 0.4}), (std::vector{0.3, 0.4}));
}

TEST(Store, AFileOfAnotherFormatIsRefusedAndLeftAlone) {
  const test::ScratchFolder folder;
  const auto path = folder.write("samples.journal", "mesofit journal 2\nfrom the future");
  EXPECT_THROW(Store{folder.path()}, RunError);
  EXPECT_EQ(read_input_file(path), "mesofit journal 2\nfrom the future");
}

}  // namespace
}  // namespace mesofit::store
