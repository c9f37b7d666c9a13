#include "fuzz/readers.hpp"
#include "labdata/clean_csv.hpp"
#include "labdata/corrections.hpp"

namespace mesofit::fuzz {

// As `mesofit read`, and as a study's curve or band. The input's length chooses among the user's keys.
void try_lab_text(std::string_view bytes) {
  const std::filesystem::path file = scratch_file("data.csv", bytes);
  const auto chooses = [&](int bit) { return (bytes.size() >> bit) % 2 == 1; };
  const labdata::Dialect dialect{.joins_tables = chooses(0), .skips_missing = chooses(1)};
  unless_refused([&] { return labdata::clean_csv(file, dialect, {}); });

  labdata::MeasurementOptions options{.x_channel = "displacement", .y_channel = "force", .dialect = dialect};
  if (chooses(2)) {
    options.x = 1;
    (chooses(3) ? options.low : options.y) = 2;
    if (chooses(3)) {
      options.high = 3;
    }
  }
  const labdata::Corrections::Axis axis{.starts_at_zero = chooses(4), .is_positive = true};
  unless_refused([&] {
    labdata::MeasuredCurve curve = labdata::read_measurement(file, options, {});
    labdata::correct(curve, {.x = axis, .y = axis, .stays_beyond_start = true, .removes_toe = chooses(5)}, {});
  });
}

}  // namespace mesofit::fuzz
