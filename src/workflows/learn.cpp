#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/clock.hpp"
#include "core/files.hpp"
#include "materials/training.hpp"
#include "workflows/job.hpp"
#include "workflows/responses.hpp"

namespace mesofit::workflows {
namespace {

/// The sizes to train on, and then those to check.
std::vector<double> all_sizes(const study::LearnSettings& settings) {
  std::vector<double> sizes = settings.sizes;
  sizes.insert(sizes.end(), settings.checks.begin(), settings.checks.end());
  return sizes;
}

std::vector<Request> history_requests(const study::Study& study) {
  const study::LearnSettings& settings = *study.learn;
  std::vector<Request> requests;
  for (std::size_t index = 0; const double size : all_sizes(settings)) {
    const std::string purpose = fmt::format("{} {}", index++ < settings.sizes.size() ? "lesson" : "check", size);
    for (int specimen = 0; specimen < settings.specimens; ++specimen) {
      requests.push_back(
          {settings.experiment, study::nominal_values(study.parameters), derive_seed(study.seed, purpose, specimen)});
      requests.back().parameters[settings.length] = size;
    }
  }
  return requests;
}

std::vector<materials::History> simulate_histories(const Job& job, report::Result& result) {
  const study::LearnSettings& settings = *job.study.learn;
  const std::vector<Request> requests = history_requests(job.study);
  result.cost.reused = static_cast<int>(std::ranges::count_if(
      requests, [&](const Request& request) { return job.evaluator.stored(request) != nullptr; }));
  result.cost.run = static_cast<int>(requests.size()) - result.cost.reused;
  const std::vector<Response> responses = job.evaluator.evaluate(requests, "histories");
  report_warnings(job.study.experiments[settings.experiment], responses, "histories", result.warnings);

  std::vector<materials::History> histories;
  for (std::size_t first = 0; first < requests.size(); first += settings.specimens) {
    const std::vector<double>& values = requests[first].parameters;
    std::vector<Curve> curves;
    for (const Response& response : std::span(responses).subspan(first, settings.specimens)) {
      result.cost.simulation_seconds += response.seconds;
      if (response.ok()) {
        curves.push_back(response.channels.curve("strain", "stress"));
      } else if (result.cost.failed++ == 0) {
        result.warnings.push_back(
            {"failed-samples",
             fmt::format("Some histories failed and are left out, the first because {}.", response.failure)});
      }
    }
    if (curves.empty()) {
      throw RunError(
          fmt::format("no history of the size {:g} succeeded: {}", values[settings.length], responses[first].failure));
    }
    histories.push_back({values[settings.length], materials::mean_history(curves, settings.turns(values))});
  }
  return histories;
}

report::HistoryCheck check_of(const materials::LearnedMaterial& material, const materials::History& history,
                              bool is_trained) {
  report::HistoryCheck check{history.length, is_trained, history.curve, history.curve};
  double squares = 0;
  double largest = 0;
  for (std::size_t row = 0; row < history.curve.x.size(); ++row) {
    const double strain = history.curve.x[row];
    largest = std::max(largest, strain);
    check.learned.y[row] = material.stress_at(history.length, largest, strain);
    squares += std::pow(check.learned.y[row] - history.curve.y[row], 2);
  }
  check.rms_error = std::sqrt(squares / static_cast<double>(history.curve.x.size())) / peak(history.curve);
  check.peak_error = std::ranges::max(check.learned.y) / std::ranges::max(history.curve.y) - 1;
  check.work_error = work(check.learned) / work(history.curve) - 1;
  return check;
}

void warn_about_training(const materials::Training& training, bool has_random_specimens, report::Result& result) {
  constexpr double tolerated_error = 0.05;
  const bool has_open_loops = training.hysteresis > 2 * tolerated_error;
  if (has_open_loops) {
    result.warnings.push_back({"hysteresis", fmt::format("Loops are up to {:.0f} % of the peak wide, which one history "
                                                         "strain cannot describe. Unload less far, with loading.back.",
                                                         100 * training.hysteresis)});
  }
  const report::HistoryCheck& worst =
      *std::ranges::max_element(result.learning->histories, {}, &report::HistoryCheck::rms_error);
  if (worst.rms_error > tolerated_error) {
    const std::string remedy = has_open_loops
                                   ? "Unload less far first, since no training can follow open loops"
                                   : fmt::format("Add sizes{} or units, and keep to sizes that do not snap back",
                                                 has_random_specimens ? ", specimens" : "");
    result.warnings.push_back(
        {"poorly-learned", fmt::format("At the size {:g} the stress is off by {:.1f} % of the peak in the mean. {}.",
                                       worst.length, 100 * worst.rms_error, remedy)});
  }
}

void run_learn(const Job& job, report::Result& result) {
  const study::LearnSettings& settings = *job.study.learn;
  const std::vector<materials::History> histories = simulate_histories(job, result);
  job.evaluator.announce("Training the material");
  const auto start = std::chrono::steady_clock::now();
  const materials::Training training = materials::train_material(std::span(histories).first(settings.sizes.size()),
                                                                 settings.layers, derive_seed(job.study.seed, "learn"));
  result.cost.training_seconds = seconds_since(start);

  const materials::LearnedMaterial& material = training.material;
  const std::filesystem::path file = job.out / (job.study.experiments[settings.experiment].name + ".material");
  write_file(file, text_of(material));
  result.learning = {.file = file.string(),
                     .modulus = material.modulus,
                     .onset = material.onset,
                     .specimens = settings.specimens,
                     .layers = settings.layers,
                     .iterations = training.iterations,
                     .support_vectors = static_cast<int>(material.loading.factors.size()),
                     .penalty = training.penalty,
                     .gamma = material.loading.gamma,
                     .accuracy = training.accuracy};
  for (std::size_t index = 0; index < histories.size(); ++index) {
    result.learning->histories.push_back(check_of(material, histories[index], index < settings.sizes.size()));
  }
  warn_about_training(training, job.study.experiments[settings.experiment].model->is_random(), result);
}

void check_learn(const study::Study& study) {
  if (!study.learn) {
    throw InputError({study.file.string()}, "the study has no table [learn]", "see `mesofit example learned-bar`");
  }
}

}  // namespace

const Workflow learn_workflow{
    .name = "learn",
    .summary = "Train a material on a specimen's histories at several sizes",
    .check = check_learn,
    .width = [](const study::Study& study) { return static_cast<int>(history_requests(study).size()); },
    .run = run_learn,
    .outputs = [](const study::Study& study) { return files_of_experiments(study, ".material"); }};

}  // namespace mesofit::workflows
