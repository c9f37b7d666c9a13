#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <vector>

#include "materials/law.hpp"

namespace mesofit::test {

/// Drives a law at one point. The other lanes stay unstrained, so a result that leaks between lanes shows.
class SinglePoint {
 public:
  using Vector = std::vector<double>;

  struct Answer {
    Vector stress;
    Vector tangent;
    Vector history;
  };

  explicit SinglePoint(std::shared_ptr<const materials::Law> law) : law_(std::move(law)) {
    const Vector values = law_->constants();
    constants_.assign(values.begin(), values.end());
    history_.assign(law_->history_size(), 0);
  }

  Answer respond(const Vector& strain, double integrity = 1, double usual_growth = 0) const {
    const std::vector<Lanes> strains = in_lane(strain);
    const std::vector<Lanes> history = in_lane(history_);
    const Lanes held = integrity;
    std::vector<Lanes> stress(strain.size());
    std::vector<Lanes> tangent(strain.size() * strain.size());
    std::vector<Lanes> new_history(history.size());
    materials::PointBlock block{constants_.data(), strains.data(),     history.data(), &held,
                                stress.data(),     new_history.data(), tangent.data()};
    block.usual_growth = usual_growth;
    law_->respond(block);
    for (const Lanes& component : stress) {
      EXPECT_EQ(component[0], 0);
    }
    return {from_lane(stress), from_lane(tangent), from_lane(new_history)};
  }

  /// One step of the fully implicit local law.
  Vector step_to(const Vector& strain, double band_width = 1) {
    Lanes integrity;
    law_->soften(constants_.data(), band_width, respond(strain).history[0], integrity);
    const Answer answer = respond(strain, integrity[lane]);
    history_ = answer.history;
    return answer.stress;
  }

  void expect_tangent_matches_differences(const Vector& strain, double step, double tolerance) const {
    const Vector tangent = respond(strain, 0.7).tangent;
    for (std::size_t j = 0; j < strain.size(); ++j) {
      Vector above = strain;
      Vector below = strain;
      above[j] += step;
      below[j] -= step;
      for (std::size_t i = 0; i < strain.size(); ++i) {
        const double difference = (respond(above, 0.7).stress[i] - respond(below, 0.7).stress[i]) / (2 * step);
        EXPECT_NEAR(tangent[i * strain.size() + j], difference, tolerance) << testing::PrintToString(strain);
      }
    }
  }

 private:
  static constexpr int lane = 2;

  static std::vector<Lanes> in_lane(const Vector& values) {
    std::vector<Lanes> lanes(values.size(), Lanes(0));
    for (std::size_t i = 0; i < values.size(); ++i) {
      lanes[i].set(lane, values[i]);
    }
    return lanes;
  }

  static Vector from_lane(const std::vector<Lanes>& lanes) {
    Vector values(lanes.size());
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      values[i] = lanes[i][lane];
    }
    return values;
  }

  std::shared_ptr<const materials::Law> law_;
  std::vector<Lanes> constants_;
  Vector history_;
};

}  // namespace mesofit::test
