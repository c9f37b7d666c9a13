#include <fmt/format.h>

#include "report/sections/sections.hpp"
#include "report/text/conclusions.hpp"

namespace mesofit::report {
namespace {

std::string_view design_in_words(std::string_view design) {
  if (design == "sobol") {
    return "Sobol points";
  }
  return design == "monte-carlo" ? "independent draws" : "a Latin hypercube";
}

}  // namespace

void add_method_of_design(Document& page, const Run& run) {
  page.heading("Method");
  page.paragraph(
      fmt::format("The sets of parameter values are {} over their distributions. Each experiment was simulated once "
                  "with each set, with aggregates and random fields of its own where the study has them.",
                  design_in_words(run.design)));
}

void add_method_of_scatter(Document& page, const analysis::ScatterSummary& result) {
  if (!result.drawn.empty()) {
    page.paragraph(fmt::format("The values of {} are rows of {}, so the scatter includes their uncertainty.",
                               listed(names_of(result.parameters, result.drawn), "parameter"), result.draws_file));
  }
  page.paragraph(
      "The confidence limits are those of independent simulations; an even design does no worse. From 59 simulations "
      "on, the characteristic value and its limits are read from the sorted values. For fewer they rest on a normal or "
      "a lognormal fit, whichever is likelier, and are too high if the lower tail is longer than that.");
}

void add_method_of_plan(Document& page) {
  page.paragraph(
      "The simulated curves, with the noise added, stood in for measurements. Bayesian neural networks learned to "
      "return the parameters from them, anew for each choice of experiments and points, and were tried on curves "
      "that they had not seen. The forecasts hold if the model is right. The Sobol indices come from networks that "
      "predict peak and work from the parameters.");
}

void add_method_of_identification(Document& page, const analysis::IdentificationSummary& result) {
  const bool is_exact = result.errors && result.errors->model_error == 0;
  page.paragraph(fmt::format(
      "Bayesian neural networks learned the curves from the parameters, and the parameters from the curves. The second "
      "kind gave a first answer. From there, Markov chains on {} sampled the posterior. Its likelihood allows for the "
      "noise, the scatter between specimens{}. All estimates, intervals and bands in this report come from those "
      "draws.",
      result.is_on_model ? "the formulas themselves" : "the first kind",
      is_exact ? " and the networks' error, and takes the model as exact"
               : ", the networks' error and the error of the model itself"));
  page.paragraph(
      "An evolutionary search, finished by Levenberg–Marquardt steps, found the best fit, and real simulations at that "
      "point checked it.");
}

}  // namespace mesofit::report
