#include "core/archive.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace mesofit {
namespace {

TEST(Archive, ALengthThatItsBytesCannotHoldIsRefusedBeforeRoomIsMade) {
  for (std::int64_t length : {std::int64_t{2}, std::int64_t{1} << 40, std::int64_t{1} << 61, std::int64_t{-1}}) {
    Archive written;
    std::int64_t item = 0;
    written(length, item);
    std::vector<double> numbers;
    EXPECT_THROW(Archive(written.bytes())(numbers), RunError);
    EXPECT_TRUE(numbers.empty());
    std::vector<std::string> texts;
    EXPECT_THROW(Archive(written.bytes())(texts), RunError);
  }
}

}  // namespace
}  // namespace mesofit
