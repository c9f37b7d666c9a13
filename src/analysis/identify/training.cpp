#include "analysis/identify/training.hpp"

#include <bit>

#include "analysis/compare/formulas.hpp"
#include "inference/specimen_means.hpp"

namespace mesofit::analysis {
namespace {

inference::NetworkShelf shelf_in(Decisions& decisions, Seed digest) {
  return {.find = [&decisions, digest](int fold) { return decisions.find_choice(derive_seed(digest, "fold", fold)); },
          .put =
              [&decisions, digest](int fold, const std::vector<double>& numbers) {
                std::ignore = decisions.settle_choice(derive_seed(digest, "fold", fold), numbers);
              }};
}

}  // namespace

Seed digest_of_numbers(Seed seed, const Eigen::MatrixXd& numbers) {
  for (const double number : numbers.reshaped()) {
    seed = derive_seed(seed, "", std::bit_cast<std::uint64_t>(static_cast<double>(static_cast<float>(number))));
  }
  return seed;
}

Watch watch_of(Evaluator& evaluator) {
  return {[&evaluator](double share) { evaluator.advance(share); }};
}

inference::IdentificationOptions options_for(const study::Study& study, Evaluator& evaluator,
                                             const inference::Simulations& simulations, const Eigen::VectorXd& noise,
                                             const inference::Region& region) {
  // The format of a stored network is part of its key, so that each format has keys of its own.
  constexpr int format = 1;
  inference::IdentificationOptions options{
      .seed = derive_seed(study.seed, "networks"), .model_error = study.model_error, .exact = exact_model_of(study)};
  Seed digest = derive_seed(options.seed, "format", format);
  for (const Eigen::MatrixXd& numbers : std::initializer_list<Eigen::MatrixXd>{
           simulations.parameters, simulations.curves, inference::noise_of_means(simulations, noise), region.lower,
           region.upper}) {
    digest = digest_of_numbers(digest, numbers);
  }
  options.shelf = shelf_in(evaluator.decisions(), digest);
  options.inverse_shelf =
      shelf_in(evaluator.decisions(),
               digest_of_numbers(derive_seed(digest, "inverse"), inference::specimens_at_points(simulations)));
  return options;
}

}  // namespace mesofit::analysis
