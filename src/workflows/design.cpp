#include "workflows/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "stochastic/latin_hypercube.hpp"
#include "workflows/responses.hpp"

namespace mesofit::workflows {
namespace {

/// Sample after sample, so that an interrupted design has whole ones. Each specimen has aggregates of its own.
std::vector<Request> requests_for(const study::Study& study, const Eigen::MatrixXd& points) {
  std::vector<Request> requests;
  for (int sample = 0; sample < points.rows(); ++sample) {
    const std::vector<double> values = values_at_point(study, points.row(sample));
    const Seed seed = derive_seed(study.seed, "sample", sample);
    for (int index = 0; const study::Experiment& experiment : study.experiments) {
      requests.push_back({index++, values, derive_seed(seed, experiment.name)});
    }
  }
  return requests;
}

/// The samples whose every experiment has a response.
store::SampleTable stored_samples(const Job& job, std::span<const Request> requests) {
  const auto& experiments = job.study.experiments;
  store::SampleTable table;
  for (const study::Parameter& parameter : job.study.parameters) {
    table.parameters.push_back(parameter.name);
  }
  for (const study::Experiment& experiment : experiments) {
    table.experiments.push_back({experiment.name, experiment.definition, experiment.model->channel_names(),
                                 experiment.comparisons[0].x, experiment.comparisons[0].y});
  }
  for (int id = 0; id < job.study.samples; ++id) {
    const auto own = requests.subspan(id * experiments.size(), experiments.size());
    store::SampleRow row{.id = id, .parameters = own[0].parameters};
    for (const Request& request : own) {
      if (const Response* response = job.evaluator.stored(request)) {
        row.responses.push_back(*response);
        const study::Experiment& experiment = experiments[request.experiment];
        if (const std::string failure = failure_of(experiment, *response); !failure.empty() && row.failure.empty()) {
          row.failure = fmt::format("{}: {}", experiment.name, failure);
        }
      }
    }
    if (row.responses.size() == experiments.size()) {
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

void report_samples(const store::SampleTable& table, report::Result& result) {
  for (const store::SampleRow& row : table.rows) {
    report::Sample sample{.parameters = row.parameters, .failure = row.failure, .seconds = row.seconds()};
    for (std::size_t index = 0; index < row.responses.size() && row.failure.empty(); ++index) {
      const Curve curve = row.responses[index].channels.curve(table.experiments[index].x, table.experiments[index].y);
      sample.peaks.push_back(peak(curve));
      sample.works.push_back(work(curve));
    }
    result.cost.failed += row.failure.empty() ? 0 : 1;
    result.cost.simulation_seconds += sample.seconds;
    result.samples.push_back(std::move(sample));
  }
}

void report_experiments(const study::Study& study, const store::SampleTable& table, report::Result& result) {
  constexpr std::size_t most_drawn = 200;
  for (std::size_t index = 0; index < study.experiments.size(); ++index) {
    std::vector<Response> usable;
    for (const store::SampleRow& row : table.rows) {
      if (row.failure.empty()) {
        usable.push_back(row.responses[index]);
      }
    }
    report_means(study.experiments[index], usable, result.experiments[index]);
    report_warnings(study.experiments[index], usable, "samples", result.warnings);
    for (report::Comparison& comparison : result.experiments[index].comparisons) {
      for (const Response& response : std::span(usable).first(std::min(usable.size(), most_drawn))) {
        comparison.design.push_back(response.channels.curve(comparison.x, comparison.y));
      }
    }
  }
}

void judge_failures(const store::SampleTable& table, int least_usable, report::Result& result) {
  const auto first = std::ranges::find_if(table.rows, [](const auto& row) { return !row.failure.empty(); });
  if (first == table.rows.end()) {
    return;
  }
  const std::string account = fmt::format("{} of {} samples failed; samples.csv has each reason. Sample {}: {}",
                                          result.cost.failed, table.rows.size(), first->id, first->failure);
  if (static_cast<int>(table.rows.size()) - result.cost.failed < least_usable) {
    throw RunError("too few samples are left to go on: " + account);
  }
  result.warnings.push_back({"failed-samples", account + "."});
}

}  // namespace

std::vector<double> values_at_point(const study::Study& study, const Eigen::VectorXd& point) {
  std::vector<double> values;
  for (int i = 0; const study::Parameter& parameter : study.parameters) {
    values.push_back(parameter.prior.quantile(point[i++]));
  }
  return values;
}

int design_width(const study::Study& study) {
  return study.samples * static_cast<int>(study.experiments.size());
}

Design run_design(const Job& job, int least_usable, report::Result& result) {
  const study::Study& study = job.study;
  Design design{.points = stochastic::latin_hypercube(study.samples, static_cast<int>(study.parameters.size()),
                                                      derive_seed(study.seed, "design"))};
  const std::vector<Request> requests = requests_for(study, design.points);
  result.cost.reused = static_cast<int>(stored_samples(job, requests).rows.size());
  result.cost.run = study.samples - result.cost.reused;

  const auto write_files = [&] {
    design.table = stored_samples(job, requests);
    store::write_sample_files(job.out, design.table);
  };
  try {
    std::ignore = job.evaluator.evaluate(requests, "design");
  } catch (const Interrupted&) {
    write_files();
    throw;
  }
  write_files();

  report_samples(design.table, result);
  judge_failures(design.table, least_usable, result);
  report_experiments(study, design.table, result);
  return design;
}

}  // namespace mesofit::workflows
