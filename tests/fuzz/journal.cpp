#include <boost/crc.hpp>

#include "fuzz/readers.hpp"
#include "store/bytes.hpp"
#include "store/store.hpp"

namespace mesofit::fuzz {
namespace {

std::string journal_of(std::string_view record) {
  boost::crc_32_type crc;
  crc.process_bytes(record.data(), record.size());
  store::ByteWriter head;
  head.count(record.size());
  head.count(crc.checksum());
  return "mesofit journal 1\n\nREC" + head.bytes() + std::string(record);
}

}  // namespace

// Checksums keep changes to a journal from reaching its records, so an input that is no journal is taken as a record.
void try_journal(std::string_view bytes) {
  const auto file = scratch_file("samples.journal", bytes.starts_with("mesofit") ? bytes : journal_of(bytes));
  unless_refused<RunError>([&] { return store::Store(file.parent_path(), store::Store::Access::read_only); });
}

}  // namespace mesofit::fuzz
