#include "analysis/identify/estimates.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/errors.hpp"
#include "stochastic/correlated_pairing.hpp"

namespace mesofit::analysis {
namespace {

std::vector<double> in_own_units(const stochastic::Distribution& prior, const Eigen::VectorXd& unit_values) {
  std::vector<double> values;
  for (const double value : unit_values) {
    values.push_back(prior.quantile(value));
  }
  return values;
}

Validation validation_of(const stochastic::Distribution& prior, const inference::Validation& all, int index) {
  Validation result{.coverage = all.coverage[index],
                    .truth = in_own_units(prior, all.truth.col(index)),
                    .estimate = in_own_units(prior, all.estimate.col(index)),
                    .lower = in_own_units(prior, all.lower.col(index)),
                    .upper = in_own_units(prior, all.upper.col(index))};
  double squares = 0;
  for (std::size_t i = 0; i < result.truth.size(); ++i) {
    squares += std::pow(result.estimate[i] - result.truth[i], 2);
  }
  result.rms_error = std::sqrt(squares / static_cast<double>(result.truth.size()));
  return result;
}

Estimate estimate_of(const stochastic::Distribution& prior, const inference::Posterior& posterior,
                     const inference::Validation& validation, int index) {
  Estimate result = summary_of_draws(prior, posterior.draws.col(index));
  result.identifiable = posterior.verdicts[index];
  result.relative_width = posterior.relative_width[index];
  result.validation = validation_of(prior, validation, index);
  return result;
}

ChainDiagnostics diagnostics_of(const stochastic::Distribution& prior, const inference::Identification& found,
                                int index) {
  const Estimate instant = summary_of_draws(prior, found.instant.draws.col(index));
  return {.r_hat = found.chain.r_hat[index],
          .effective_size = found.chain.effective_size[index],
          .two_peaked = found.chain.two_peaked[index],
          .instant_estimate = instant.estimate,
          .instant_interval = instant.interval,
          .disagrees = inference::disagreements(found.posterior(), found.instant)[index]};
}

std::vector<std::vector<double>> correlation_of(const Eigen::MatrixXd& table) {
  const Eigen::MatrixXd correlation = stochastic::column_correlation(table);
  std::vector<std::vector<double>> matrix;
  for (const auto& row : correlation.rowwise()) {
    matrix.emplace_back(row.begin(), row.end());
  }
  return matrix;
}

}  // namespace

Estimate summary_of_draws(const stochastic::Distribution& prior, const Eigen::VectorXd& unit_draws) {
  return summary_of_values(in_own_units(prior, unit_draws));
}

void set_estimates(const study::Study& study, const inference::Identification& identification,
                   const inference::Validation& validation, IdentificationSummary& summary) {
  const inference::Plausibility& test = identification.plausibility;
  summary.plausibility = {test.distance, test.typical_distance, test.limit};
  summary.chain_converged = identification.chain.converged;
  summary.is_on_model = identification.predictor.is_exact();
  const auto& [scores, likelihood] = identification.mode;
  summary.evidence = {
      identification.chain.log_evidence,
      likelihood.cross_validation(identification.predictor.with_whole_prior(likelihood.local(), scores)),
      likelihood.evidence_from_network()};
  std::optional<inference::Posterior> if_exact;
  if (study.model_error != 0) {
    if_exact = inference::posterior_of_exact_model(identification, derive_seed(study.seed, "exact model"));
  }

  Eigen::MatrixXd draws = identification.posterior().draws;
  for (int index = 0; index < static_cast<int>(study.parameters.size()); ++index) {
    const stochastic::Distribution& prior = study.parameters[index].prior;
    Estimate& estimate =
        summary.parameters[index].posterior.emplace(estimate_of(prior, identification.posterior(), validation, index));
    estimate.chain = diagnostics_of(prior, identification, index);
    if (if_exact) {
      estimate.interval_if_exact = summary_of_draws(prior, if_exact->draws.col(index)).interval;
    }
    draws.col(index) = Eigen::VectorXd::Map(estimate.draws.data(), draws.rows());
  }
  summary.correlation = correlation_of(draws);
  set_errors(study, identification.mode.likelihood.budget(), summary);
}

void set_expected_estimates(const study::Study& study, const inference::Planner& planner, PlanSummary& summary) {
  constexpr int draws = 4000;
  Eigen::RowVectorXd nominal(study.parameters.size());
  for (int index = 0; const study::Parameter& parameter : study.parameters) {
    nominal[index++] = parameter.prior.cdf(parameter.value);
  }
  const inference::Posterior posterior =
      planner.inverse().posterior(planner.forward().mean(nominal).transpose(), draws, derive_seed(study.seed, "draws"));

  const inference::Validation& validation = planner.inverse().validation();
  for (int index = 0; index < nominal.size(); ++index) {
    ParameterResult& parameter = summary.parameters[index];
    parameter.value = study.parameters[index].value;
    parameter.posterior = estimate_of(study.parameters[index].prior, posterior, validation, index);
    parameter.posterior->identifiable = summary.together.identifiable[index];
    parameter.posterior->relative_width = summary.together.relative_width[index];
    parameter.posterior->relevance = planner.forward().relevance()[index];
  }
  summary.correlation = correlation_of(validation.estimate - validation.truth);
}

}  // namespace mesofit::analysis
