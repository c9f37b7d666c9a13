#include "core/text.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace mesofit {
namespace {

TEST(Text, SuggestsANearWordOrListsThemAll) {
  const std::vector<std::string> keys{"thickness", "width"};
  EXPECT_EQ(suggestion("thicknes", keys), R"(did you mean "thickness"?)");
  EXPECT_EQ(suggestion("colour", keys), R"(choose from "thickness", "width")");
}

TEST(Text, StaysTextInCsv) {
  EXPECT_EQ(csv_cell("plain"), "plain");
  EXPECT_EQ(csv_cell("a, \"b\""), R"("a, ""b""")");
  EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
}

TEST(Text, StaysTextInMarkup) {
  EXPECT_EQ(xml_escaped("<a href=\"x\">&"), "&#60;a href=&#34;x&#34;&#62;&#38;");
}

TEST(Text, DurationsHaveTwoUnitsAtMost) {
  EXPECT_EQ(duration_text(2e-5), "under 1 ms");
  EXPECT_EQ(duration_text(0.42), "0.42 s");
  EXPECT_EQ(duration_text(200), "3 min 20 s");
  EXPECT_EQ(duration_text(7500), "2 h 05 min");
}

}  // namespace
}  // namespace mesofit
