#include "materials/varying_law.hpp"

#include <gmock/gmock.h>

#include "support/laws.hpp"

namespace mesofit::materials {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

const LawSettings mortar{{{"E", 30000}, {"nu", 0.2}, {"ft", 3}, {"fc", 30}, {"fc2", 36}, {"Gf", 0.1}, {"radius", 2}},
                         {{"yield", "rankine+drucker-prager"}}};

/// The law's constants are E, nu, ft, fc, fc2, Gf.
void expect_mortar(const std::vector<std::string>& keys, const std::vector<double>& factors,
                   const std::vector<double>& constants, bool is_held) {
  const auto local = VaryingLaw(test::law_type("damage-plasticity"), mortar, Analysis::plane_stress, keys).at(factors);
  EXPECT_THAT(local.law->constants(), Pointwise(DoubleNear(1e-3), constants));
  EXPECT_EQ(local.is_held, is_held);
}

TEST(VaryingLaw, TheBiaxialStrengthKeepsItsRatioUnlessItVariesItself) {
  expect_mortar({"fc", "E"}, {1.5, 0.5}, {15000, 0.2, 3, 45, 54, 0.1}, false);
  expect_mortar({"fc", "fc2"}, {1.1, 1}, {30000, 0.2, 3, 33, 36, 0.1}, false);
}

TEST(VaryingLaw, AValueIsHeldJustInsideItsOwnLimit) {
  expect_mortar({"E", "nu"}, {-0.3, 3}, {300, 0.497, 3, 30, 36, 0.1}, true);
}

TEST(VaryingLaw, ValuesThatLimitEachOtherAreHeldWhereTheLawAcceptsThem) {
  expect_mortar({"E", "ft", "fc"}, {2, 2, 0.2}, {60000, 0.2, 6, 15, 18, 0.1}, true);
  expect_mortar({"ft"}, {5}, {30000, 0.2, 12, 30, 36, 0.1}, true);
  expect_mortar({"fc2"}, {0.5}, {30000, 0.2, 3, 30, 30, 0.1}, true);
}

TEST(VaryingLaw, AConstantMayVaryExactlyIfItReachesTheLawPointByPoint) {
  for (const LawType& type : law_types()) {
    // A learned law takes no random field.
    if (type.is_learned) {
      continue;
    }
    LawSettings settings = mortar;
    for (const LawType::Number& number : type.numbers) {
      settings.numbers.try_emplace(number.key, 1.5);
    }
    for (const LawType::Choice& choice : type.choices) {
      settings.words.try_emplace(choice.key, choice.words[0]);
    }
    for (const LawType::Number& number : type.numbers) {
      LawSettings other = settings;
      other.numbers[number.key] *= 1.01;
      const auto constants = [&](const LawSettings& of) { return type.make(of, Analysis::plane_stress)->constants(); };
      EXPECT_EQ(constants(other) != constants(settings), number.may_vary) << type.name << " " << number.key;
    }
  }
}

}  // namespace
}  // namespace mesofit::materials
