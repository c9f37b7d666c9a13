#include "workflows/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "workflows/design_points.hpp"
#include "workflows/failures.hpp"
#include "workflows/responses.hpp"

namespace mesofit::workflows {
namespace {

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

}  // namespace

void report_samples(const store::SampleTable& table, report::Result& result) {
  for (const store::SampleRow& row : table.rows) {
    report::Sample sample{.parameters = row.parameters, .failure = row.failure, .seconds = row.seconds(), .id = row.id};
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

void write_design(const Job& job, const store::SampleTable& table) {
  store::write_sample_files(job.out, table);
  write_failure_logs(job, table);
}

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
  for (int id = 0; id < static_cast<int>(requests.size() / experiments.size()); ++id) {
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

void extend_design(const Job& job, const Eigen::MatrixXd& points, std::string_view activity, Design& design) {
  const std::size_t known = design.points.rows() * job.study.experiments.size();
  design.points.conservativeResize(design.points.rows() + points.rows(), points.cols());
  design.points.bottomRows(points.rows()) = points;
  const std::vector<Request> requests = design_requests(job.study, design.points);
  const std::span<const Request> added = std::span(requests).subspan(known);
  design.reused += static_cast<int>(stored_samples(job, added).rows.size());
  try {
    std::ignore = job.evaluator.evaluate(added, activity);
  } catch (const std::exception&) {
    try {
      write_design(job, stored_samples(job, requests));
    } catch (const std::exception&) {
      // The disk that stopped the design has no room for these either, and the journal has it all.
    }
    throw;
  }
  design.table = stored_samples(job, requests);
  write_design(job, design.table);
}

Design first_design(const Job& job, int least_usable) {
  Design design;
  extend_design(job, design_points(job.study, job.store), "design", design);
  require_usable(job, design, least_usable);
  return design;
}

void report_design(const Job& job, const Design& design, report::Result& result) {
  const auto finished = static_cast<int>(design.table.rows.size());
  result.cost.reused = design.reused;
  result.cost.run = finished - design.reused;
  if (!design.is_complete()) {
    result.warnings.push_back({"design-incomplete", fmt::format("This is from the {} of {} samples that are finished.",
                                                                finished, design.points.rows())});
  }
  report_samples(design.table, result);
  warn_of_failures(job, design, result);
  report_experiments(job.study, design.table, result);
}

Design run_design(const Job& job, int least_usable, report::Result& result) {
  Design design = first_design(job, least_usable);
  report_design(job, design, result);
  return design;
}

}  // namespace mesofit::workflows
