#include "analysis/compare/formulas.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "analysis/compare/observations.hpp"
#include "analysis/design/points.hpp"

namespace mesofit::analysis {
namespace {

/// The formulas at some places of the vector of observations. Each is evaluated only where those need it.
class FormulasAt {
 public:
  FormulasAt(const study::Study& study, const std::vector<int>& columns)
      : study_(study), columns_(columns), contexts_(study.experiments.size()) {
    const std::vector<Block> blocks = blocks_of(study);
    for (const int column : columns) {
      const Block& block = *(std::ranges::upper_bound(blocks, column, {}, &Block::first) - 1);
      sources_.push_back({block.experiment, block.comparison, block.value});
      if (block.comparison != nullptr) {
        contexts_[block.experiment].abscissae.push_back(sources_.back().x = block.comparison->at[column - block.first]);
      }
    }
    for (std::size_t index = 0; index < contexts_.size(); ++index) {
      const study::Experiment& experiment = study.experiments[index];
      if (study.has_value_of(experiment)) {
        contexts_[index].abscissae = experiment.abscissae;
      }
      std::ranges::sort(contexts_[index].abscissae);
    }
    for (Source& source : sources_) {
      if (source.comparison != nullptr) {
        const std::vector<double>& abscissae = contexts_[source.experiment].abscissae;
        const std::vector<std::string> channels = study.experiments[source.experiment].model->channel_names();
        source.row = std::ranges::lower_bound(abscissae, source.x) - abscissae.begin();
        source.channel = std::ranges::find(channels, source.comparison->y) - channels.begin();
      }
    }
  }

  [[nodiscard]] const std::vector<int>& columns() const { return columns_; }

  [[nodiscard]] Eigen::MatrixXd at(const Eigen::MatrixXd& points) const {
    const Eigen::MatrixXd by_column = points.transpose();
    Eigen::MatrixXd table = Eigen::MatrixXd::Constant(std::ssize(sources_), points.rows(), std::nan(""));
    std::vector<Response> responses(contexts_.size());
    for (int point = 0; point < points.rows(); ++point) {
      const std::vector<double> parameters = values_at_point(study_, by_column.col(point));
      for (std::size_t index = 0; index < contexts_.size(); ++index) {
        responses[index] = study_.experiments[index].model->evaluate(parameters, contexts_[index]);
      }
      if (!std::ranges::all_of(responses, &Response::ok)) {
        continue;
      }
      for (double* entry = &table(0, point); const Source& source : sources_) {
        *entry++ = source.value != nullptr ? simulated_value(study_, *source.value, parameters, responses)
                                           : responses[source.experiment].channels.columns[source.channel][source.row];
      }
    }
    return table.transpose();
  }

 private:
  struct Source {
    int experiment = 0;
    const study::Comparison* comparison = nullptr;
    const study::Value* value = nullptr;
    double x = 0;
    std::ptrdiff_t channel = 0;
    std::ptrdiff_t row = 0;
  };

  const study::Study& study_;
  std::vector<int> columns_;
  std::vector<Context> contexts_;
  std::vector<Source> sources_;
};

}  // namespace

bool has_only_formulas(const study::Study& study) {
  return std::ranges::all_of(study.experiments, [](const auto& experiment) { return experiment.model->is_formula(); });
}

bool has_only_quick_models(const study::Study& study) {
  return std::ranges::all_of(study.experiments, [](const auto& experiment) { return experiment.model->is_quick(); });
}

inference::ExactModel exact_model_of(const study::Study& study) {
  if (!has_only_formulas(study)) {
    return nullptr;
  }
  return [&study, last = std::shared_ptr<const FormulasAt>()](const Eigen::MatrixXd& points,
                                                              const std::vector<int>& columns) mutable {
    if (!last || last->columns() != columns) {
      last = std::make_shared<const FormulasAt>(study, columns);
    }
    return last->at(points);
  };
}

}  // namespace mesofit::analysis
