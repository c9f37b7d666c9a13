#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "analysis/summary/summary.hpp"
#include "study/study.hpp"

namespace mesofit::commands {

/// From the gravest down.
enum class Gravity { alarm, doubt, warning, notice };

struct Message {
  /// Scripts match on it, so it stays as released. A notice has none.
  std::string code;
  /// What was found, what follows from it, and what to do.
  std::string text;
  Gravity gravity = Gravity::warning;
};

/// The words for each kind of finding. It refers to its arguments.
struct Wording {
  const study::Study& study;
  const analysis::Summary& summary;
  std::filesystem::path out;

  Message operator()(const analysis::ModelWarning& found) const;
  Message operator()(const analysis::SimulationFailed& found) const;
  Message operator()(const analysis::CurveTooShort& found) const;
  Message operator()(const analysis::DataOfAnotherScale& found) const;
  Message operator()(const analysis::FieldsRunFailed& found) const;
  Message operator()(const analysis::DesignIncomplete& found) const;
  Message operator()(const analysis::FailedSamples& found) const;
  Message operator()(const analysis::FailuresGather& found) const;
  Message operator()(const analysis::FewSamples& found) const;
  Message operator()(const analysis::DataOutsideModel& found) const;
  Message operator()(const analysis::AtBound& found) const;
  Message operator()(const analysis::InTailOfPrior& found) const;
  Message operator()(const analysis::LowCoverage& found) const;
  Message operator()(const analysis::ChainNotConverged& found) const;
  Message operator()(const analysis::TwoPeakedPosterior& found) const;
  Message operator()(const analysis::WildSamples& found) const;
  Message operator()(const analysis::SpecimensLeftOut& found) const;
  Message operator()(const analysis::SpecimensMissed& found) const;
  Message operator()(const analysis::ValueMissed& found) const;
  Message operator()(const analysis::FalseStart& found) const;
  Message operator()(const analysis::NetworkLimitsAnswer& found) const;
  Message operator()(const analysis::FailedPredictions& found) const;
  Message operator()(const analysis::DrawsAreNoSpecimens& found) const;
  Message operator()(const analysis::FailuresNearPosterior& found) const;
  Message operator()(const analysis::RoundsEnded& found) const;
  Message operator()(const analysis::BestFitUnchecked& found) const;
  Message operator()(const analysis::FailedChecks& found) const;
  Message operator()(const analysis::OneSpecimen& found) const;
  Message operator()(const analysis::BudgetSpent& found) const;
  Message operator()(const analysis::LastStageIsPartial& found) const;
  Message operator()(const analysis::HeldByLastStage& found) const;
  Message operator()(const analysis::CurveMissed& found) const;
  Message operator()(const analysis::FieldMissed& found) const;
  Message operator()(const analysis::FailsBesideBestFit& found) const;
  Message operator()(const analysis::BestFitAtBound& found) const;
  Message operator()(const analysis::TradeOff& found) const;
  Message operator()(const analysis::NoEffect& found) const;
  Message operator()(const analysis::NotIdentifiable& found) const;
  Message operator()(const analysis::MeshErrorLeftOut& found) const;
  Message operator()(const analysis::FinerMeshFailed& found) const;
  Message operator()(const analysis::SweepIncomplete& found) const;
  Message operator()(const analysis::NoiseAssumed& found) const;
  Message operator()(const analysis::RoughSobolIndices& found) const;
  Message operator()(const analysis::FailedHistories& found) const;
  Message operator()(const analysis::Hysteresis& found) const;
  Message operator()(const analysis::PoorlyLearned& found) const;

  [[nodiscard]] const std::string& parameter(int index) const { return study.parameters[index].name; }
  [[nodiscard]] const std::string& experiment(int index) const { return study.experiments[index].name; }
  /// Their names, between commas.
  [[nodiscard]] std::string parameters(const std::vector<int>& indices) const;
};

}  // namespace mesofit::commands
