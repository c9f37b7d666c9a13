#include "study/settings/free_softening.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

constexpr int free_corners = 9;
/// In mm. Any concrete loses a good part of its strength over this opening.
constexpr double first_opening = 0.01;

// The prior is stated in t = ln(1 + w / first_opening). The stresses are normal about exp(-t / 2) ft. They are
// correlated as the integral of an Ornstein-Uhlenbeck process is, so the curve is smooth, and may level out, rise
// again, or run through zero and so end. Fibre concrete does the first two, and plain concrete the last.
constexpr double mean_slope = -0.5;
constexpr double widest_std = 0.3;
constexpr double slope_memory = 1.5;

double log_opening(double opening) {
  return std::log1p(opening / first_opening);
}

/// At two values of t, but for a factor: the slope's covariance, integrated over both.
double integrated_covariance(double a, double b) {
  const auto fading = [](double distance) { return std::exp(-distance / slope_memory); };
  return 2 * std::min(a, b) + slope_memory * (fading(a) + fading(b) - 1 - fading(std::abs(a - b)));
}

/// In a geometric series, each with three digits.
std::vector<double> openings_up_to(double last) {
  const double first = std::min(first_opening, last / 40);
  std::vector<double> openings;
  for (int corner = 0; corner + 1 < free_corners; ++corner) {
    openings.push_back(
        as_number<double>(fmt::format("{:.3g}", first * std::pow(last / first, corner / (free_corners - 1.0))))
            .value());
  }
  openings.push_back(last);
  return openings;
}

Parameter stress_parameter(std::string name, double t) {
  const auto prior = stochastic::Distribution::with_moments(stochastic::Distribution::Family::normal,
                                                            std::exp(mean_slope * t), -widest_std * std::expm1(-2 * t))
                         .truncated(-widest_std, 1);
  return {std::move(name), prior, prior.quantile(0.5), "1", true};
}

double read_last_opening(const Entry& table, const Variables& variables) {
  constexpr double narrowest = 0.01;
  constexpr double widest = 10;
  table.allow({"shape", "up_to"});
  const Entry entry = table.at("up_to");
  Scope scope(variables);
  const double last = scope.number(entry)(nominal_values(variables.parameters));
  for (int parameter = 0; parameter < std::ssize(variables.parameters); ++parameter) {
    if (scope.uses(parameter)) {
      entry.refuse("the corners of a free curve must stay where they are", "give a number, or a constant");
    }
  }
  if (last < narrowest || last > widest) {
    entry.refuse(fmt::format("the curve would end at an opening of {:.6g} mm", last),
                 fmt::format("keep it from {} to {} mm; the largest CMOD of the test serves well", narrowest, widest));
  }
  return last;
}

SmoothnessPrior add_corners(const FreeSoftening& free, Variables& variables) {
  SmoothnessPrior prior;
  std::vector<double> places;
  for (int corner = 0; corner < free_corners; ++corner) {
    if (std::ranges::count(variables.names(), free.stresses[corner]) == 0) {
      places.push_back(log_opening(free.openings[corner]));
      prior.parameters.push_back(static_cast<int>(variables.parameters.size()));
      variables.parameters.push_back(stress_parameter(free.stresses[corner], places.back()));
    }
  }
  const Eigen::Index size = std::ssize(places);
  prior.covariance = Eigen::MatrixXd::NullaryExpr(
      size, size, [&](Eigen::Index i, Eigen::Index j) { return integrated_covariance(places[i], places[j]); });
  return prior;
}

}  // namespace

Recipe<double> stress_at_corner(const std::string& name, Scope& scope) {
  static constexpr double least_stress = 1e-3;
  return
      [share = scope.variable(name)](std::span<const double> values) { return std::max(share(values), least_stress); };
}

std::string plain_name_of(const std::string& material) {
  constexpr std::size_t longest = 50;
  std::string name = material.substr(0, longest);
  std::ranges::replace_if(
      name, [](unsigned char c) { return c >= 128 || std::isalnum(c) == 0; }, '_');
  return name.empty() || name[0] <= '9' ? "_" + name : name;
}

std::vector<SmoothnessPrior> add_free_softening(const std::optional<Entry>& materials, Variables& variables) {
  std::vector<SmoothnessPrior> priors;
  for (const Entry& material : materials ? materials->members() : std::vector<Entry>()) {
    const auto table = material.find("softening");
    const auto shape = table && table->is_table() ? table->find("shape") : std::nullopt;
    if (!shape || shape->text() != "free") {
      continue;
    }
    FreeSoftening free{openings_up_to(read_last_opening(*table, variables))};
    for (int corner = 1; corner <= free_corners; ++corner) {
      free.stresses.push_back(fmt::format("{}_s{}", plain_name_of(material.name()), corner));
    }
    for (const auto& [name, other] : variables.free_softening) {
      if (other.stresses == free.stresses) {
        material.refuse(fmt::format("its parameters would have the names of those of \"{}\"", name),
                        "rename one of the two");
      }
    }
    priors.push_back(add_corners(free, variables));
    variables.free_softening[material.name()] = std::move(free);
    if (variables.parameters.size() > most_parameters) {
      table->refuse(fmt::format("with its corners there are more than {} parameters", most_parameters),
                    "make some of them constants");
    }
  }
  return priors;
}

stochastic::Copula with_smoothness(const stochastic::Copula& copula, int dimensions,
                                   std::span<const SmoothnessPrior> priors) {
  if (priors.empty()) {
    return copula;
  }
  Eigen::MatrixXd correlation = copula.extended(dimensions).correlation(dimensions);
  for (const SmoothnessPrior& prior : priors) {
    const Eigen::VectorXd scales = prior.covariance.diagonal().cwiseSqrt().cwiseInverse();
    correlation(prior.parameters, prior.parameters) = scales.asDiagonal() * prior.covariance * scales.asDiagonal();
  }
  return stochastic::Copula(correlation);
}

}  // namespace mesofit::study
