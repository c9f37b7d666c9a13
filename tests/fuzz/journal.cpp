#include "fuzz/readers.hpp"
#include "store/record_frame.hpp"
#include "store/store.hpp"

namespace mesofit::fuzz {

// Checksums keep changes to a journal from reaching its records, so an input that is no journal is taken as a record.
void try_journal(std::string_view bytes) {
  const std::string of_one_record = "mesofit journal 1\n" + store::framed(bytes);
  const auto file = scratch_file("samples.journal", bytes.starts_with("mesofit") ? bytes : of_one_record);
  unless_refused<RunError>([&] { return store::Store(file.parent_path(), store::Store::Access::read_only); });
}

}  // namespace mesofit::fuzz
