#include "fullfield/point_validity.hpp"

#include "core/text.hpp"
#include "fullfield/subset.hpp"

namespace mesofit::fullfield {

std::vector<ValidityColumn> validity_columns(const labdata::Table& table, const labdata::Column* valid,
                                             std::string_view program) {
  std::vector<ValidityColumn> found;
  if (valid != nullptr) {
    found.push_back({valid, [](double flag) { return flag > 0; }});
  }
  for (const labdata::Column& column : table.columns) {
    const std::string name = lower_case(column.name);
    if (column.is_text && column.defect_but_missing) {
      continue;
    }
    if (name == "sigma" && (program == "VIC" || program == "DICe")) {
      found.push_back({&column, [](double sigma) { return sigma >= 0; }});
    } else if (name == "sigma" || name == "match") {
      // In another table a sigma may be a stress, so only the marker itself counts.
      found.push_back({&column, [](double value) { return value != -1; }});
    } else if (name == "invalid") {
      found.push_back({&column, [](double flag) { return flag == 0; }});
    } else if (name.ends_with("zncc") && valid == nullptr) {
      // OpenCorr keeps every point, and writes a negative code where it has failed.
      found.push_back({&column, [](double zncc) { return zncc >= SubsetOptions().min_correlation; }});
    }
  }
  return found;
}

}  // namespace mesofit::fullfield
