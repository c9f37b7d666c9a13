#include "workflows/fitted_materials.hpp"

#include "core/files.hpp"

namespace mesofit::workflows {

void report_materials(const Job& job, std::span<const double> values, report::Result& result) {
  result.materials = job.study.materials(values);
  if (!result.materials.text.empty()) {
    write_file(job.out / materials_file, result.materials.text);
  }
}

}  // namespace mesofit::workflows
