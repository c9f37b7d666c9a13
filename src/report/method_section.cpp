#include "report/sections.hpp"

namespace mesofit::report {

void add_method(Document& page, const Result& result) {
  page.heading("Method");
  page.paragraph(
      "The samples form a Latin hypercube over the priors of the parameters. Each was simulated once, with aggregates "
      "of its own where the study draws them at random.");
  if (result.command != "identify") {
    return;
  }
  page.paragraph(
      "Bayesian neural networks were trained on noisy copies of the simulated curves to return the parameters. Their "
      "answer for the measured curves is the posterior, whose width therefore includes the noise, the scatter between "
      "specimens and the networks' own error. It does not include any error of the model itself. The widths were "
      "calibrated and checked on simulations that were held out of the training.");
  page.paragraph(
      "Other networks predict the curves from the parameters. An evolutionary search on them, finished by "
      "Levenberg–Marquardt steps, proposed the best fit, and real simulations at that point checked it.");
}

}  // namespace mesofit::report
