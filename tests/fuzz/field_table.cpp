#include "fullfield/field_file.hpp"
#include "fuzz/readers.hpp"

namespace mesofit::fuzz {

// As `mesofit read --field`, and as a study's field.
void try_field_table(std::string_view bytes) {
  const std::filesystem::path file = scratch_file("field.csv", bytes);
  unless_refused([&] { return fullfield::clean_field(file, {}); });
  unless_refused([&] { return fullfield::read_field_file(file, {.values = {"force", "time"}}); });
}

}  // namespace mesofit::fuzz
