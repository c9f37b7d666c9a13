#include <fmt/format.h>
#include <gmock/gmock.h>

#include <tuple>

#include "core/files.hpp"
#include "store/bytes.hpp"
#include "store/store.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::store {
namespace {

using testing::HasSubstr;

/// The journal of a design that has grown twice, with a choice, and with two samples of each size.
class DamagedJournal : public testing::Test {
 protected:
  DamagedJournal() {
    Store store(folder.path());
    store.enrol("beam", "span = 125\n");
    for (const int size : sizes) {
      // Written by hand as the first release wrote it, without the earlier sizes.
      ByteWriter design;
      design.count(3);
      design.word(seed);
      design.count(1);
      design.count(size);
      Journal(path).append(design.bytes());
      store.add(key_of(size - 2), {.failure = "first"});
      store.add(key_of(size - 1), {.failure = "second"});
    }
    std::ignore = store.settle_choice(5, choice);
    whole = read_input_file(path);
  }

  static Key key_of(int sample) { return {7, {0.1 * sample}, 0}; }

  [[nodiscard]] Store opened(const std::string& bytes) const {
    folder.write("samples.journal", bytes);
    return Store(folder.path(), Store::Access::read_only);
  }

  /// Whether all but one sample at most is there, and all the rest is as it was written.
  [[nodiscard]] bool is_saved(Store& store) const {
    int found = 0;
    for (int sample = 0; sample < sizes.back(); ++sample) {
      found += store.find(key_of(sample)) != nullptr ? 1 : 0;
    }
    const bool is_enrolled = store.experiments() == std::vector<std::string>{"beam"};
    store.enrol("beam", "span = 125\n");
    return found >= sizes.back() - 1 && is_enrolled && store.former_definition("beam").empty() &&
           store.grow_design(seed, 1, 1) == sizes && store.settle_choice(5, {0, 0, 0}) == choice;
  }

  static constexpr Seed seed = 11;
  const std::vector<int> sizes{2, 4, 6};
  const std::vector<double> choice{0.25, 0.5, 1.0 / 3};
  const test::ScratchFolder folder;
  const std::filesystem::path path = folder.path() / "samples.journal";
  std::string whole;
};

TEST_F(DamagedJournal, AnyWrongBitOrInvertedByteCostsOneSampleAtMostAndIsNamed) {
  for (std::size_t place = 0; place < whole.size(); ++place) {
    for (const int error : {1, 2, 4, 8, 16, 32, 64, 128, 255}) {
      std::string damaged = whole;
      damaged[place] = static_cast<char>(damaged[place] ^ error);
      const std::size_t record = place < 18 ? 0 : whole.rfind("\nREC", place);
      Store store = opened(damaged);
      ASSERT_TRUE(is_saved(store)) << place << " ^ " << error;
      ASSERT_THAT(store.damage_notice(), HasSubstr(fmt::format("byte {} ", record))) << place << " ^ " << error;
    }
  }
}

TEST_F(DamagedJournal, ACutIsNoDamageAndHidesNoDamagedRecordNextToIt) {
  const std::size_t last = whole.rfind("\nREC");
  for (std::size_t length = 0; length <= whole.size(); ++length) {
    ASSERT_EQ(opened(whole.substr(0, length)).damage_notice(), "") << length;
  }
  const std::string cut = whole.substr(last, 15);
  for (std::size_t place = last; place < whole.size(); ++place) {
    std::string damaged = whole;
    damaged[place] ^= 0x04;
    Store store = opened(damaged.insert(last, cut) + cut);
    ASSERT_TRUE(is_saved(store)) << place;
  }
}

TEST_F(DamagedJournal, AHeadingThatIsWipedOutCostsNoSample) {
  Store store = opened(whole.replace(0, 18, 18, '\0'));
  EXPECT_TRUE(is_saved(store));
}

TEST_F(DamagedJournal, ALaterFormatIsRefusedEvenWithTheSameRecordsUntilItsNumberIsPutBack) {
  const std::string records = whole.substr(18);
  for (const std::string& later : {"mesofit journal 2\n" + records, "mesofit journal 10\n" + records,
                                   std::string("mesofit journal 3\nrecords of another kind")}) {
    EXPECT_THAT([&] { std::ignore = opened(later); }, testing::ThrowsMessage<RunError>(HasSubstr("write 1 for the")));
  }
  EXPECT_EQ(opened("mesofit journal 1\n" + records).damage_notice(), "");
  EXPECT_THROW(std::ignore = opened("the user's own notes on the samples\n"), RunError);
}

TEST(Damage, ALaterSizeOfADesignStandsInForAnEarlierOneThatIsWipedOut) {
  const test::ScratchFolder folder;
  for (const int size : {40, 80, 120}) {
    std::ignore = Store(folder.path()).grow_design(1, 3, size);
  }
  std::string bytes = read_input_file(folder.path() / "samples.journal");
  const std::size_t third = bytes.rfind("\nREC");
  const std::size_t second = bytes.rfind("\nREC", third - 1);
  folder.write("samples.journal", bytes.replace(second, third - second, third - second, '\0'));

  Store store(folder.path());
  EXPECT_EQ(store.grow_design(1, 3, 120), (std::vector{40, 80, 120}));
  EXPECT_THAT(store.damage_notice(), HasSubstr(fmt::format("byte {} is left out", second)));
}

}  // namespace
}  // namespace mesofit::store
