#include "analysis/predict/new_specimens.hpp"

#include "analysis/compare/observations.hpp"
#include "stochastic/latin_hypercube.hpp"

namespace mesofit::analysis {

double size_at(const std::vector<ErrorSize>& sizes, double probability) {
  for (const ErrorSize& own : sizes) {
    probability -= own.probability;
    if (probability < 0) {
      return own.size;
    }
  }
  return sizes.back().size;
}

std::vector<NewSpecimen> draw_specimens(const study::Study& study, const Knowledge& knowledge, int count, Seed seed) {
  const inference::Prior prior = prior_of(study);
  const int dimensions = prior.dimensions();
  const auto as_array = [&](const std::vector<double>& values) {
    return Eigen::ArrayXd::Map(values.data(), dimensions);
  };
  const Eigen::MatrixXd shares =
      stochastic::latin_hypercube(count, 2 * dimensions + 2, derive_seed(seed, "deviations"));
  const Eigen::ArrayXXd scores = shares.unaryExpr(&stochastic::normal_quantile).transpose();

  std::vector<NewSpecimen> specimens;
  for (int i = 0; i < count; ++i) {
    const auto draw = static_cast<std::size_t>(shares(i, 0) * static_cast<double>(knowledge.draws.size()));
    const double between_tests = size_at(knowledge.errors.between_tests, shares(i, 1));
    NewSpecimen specimen{as_array(knowledge.draws[draw])};
    specimen.of_test = prior.deviated(specimen.drawn, between_tests * as_array(knowledge.errors.spread_of_new_test) *
                                                          scores.col(i).segment(2, dimensions));
    specimen.own =
        prior.deviated(specimen.of_test, as_array(knowledge.errors.specimen_scatter) * scores.col(i).tail(dimensions));
    specimens.push_back(std::move(specimen));
  }
  return specimens;
}

}  // namespace mesofit::analysis
