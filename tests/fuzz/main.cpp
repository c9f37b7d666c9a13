// What libFuzzer calls. test_readers.py runs each reader from its seeds. To repeat one input:
//
//     build-sanitize/bin/fuzz --reader=study FILE

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <random>
#include <span>
#include <string>

#include "fuzz/readers.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::fuzz {
namespace {

using Reader = void (*)(std::string_view);

Reader chosen_reader = nullptr;

Reader reader_among(std::span<char*> words) {
  const std::map<std::string, Reader> readers{{"checkpoint", try_checkpoint},
                                              {"field_table", try_field_table},
                                              {"image", try_image},
                                              {"inp", try_inp},
                                              {"journal", try_journal},
                                              {"lab_text", try_lab_text},
                                              {"learned_material", try_learned_material},
                                              {"msh", try_msh},
                                              {"ods", try_ods},
                                              {"study", try_study},
                                              {"workbook", try_workbook}};
  std::string names;
  for (const auto& [name, reader] : readers) {
    if (std::ranges::count(words, "--reader=" + name) > 0) {
      return reader;
    }
    names += " " + name;
  }
  fmt::print(stderr, "give --reader= with one of:{}\n", names);
  std::exit(2);
}

/// Changes of single bytes seldom turn a written number into one at the edge of its type.
bool put_in_extreme_number(std::string& text, std::minstd_rand& random) {
  static constexpr auto extremes =
      std::to_array<std::string_view>({"0",        "1",          "2",           "-1",         "0.5",
                                       "1e-9",     "1e-30",      "1e-300",      "5e-324",     "1000",
                                       "100000",   "1e9",        "1e30",        "1e300",      "1.7e308",
                                       "-1.7e308", "2147483647", "-2147483648", "4294967296", "9223372036854775807",
                                       "nan",      "inf"});
  const std::size_t digit = text.find_first_of("0123456789", random() % (text.size() + 1));
  if (digit == std::string::npos) {
    return false;
  }
  constexpr std::string_view of_numbers = "0123456789.e-";
  const std::size_t begin = text.find_last_not_of(of_numbers, digit) + 1;
  text.replace(begin, text.find_first_not_of(of_numbers, digit) - begin, extremes[random() % extremes.size()]);
  return true;
}

bool drop_line(std::string& text, std::minstd_rand& random) {
  const std::size_t begin = text.find('\n', random() % (text.size() + 1));
  if (begin == std::string::npos) {
    return false;
  }
  text.erase(begin, text.find('\n', begin + 1) - begin);
  return true;
}

}  // namespace

std::filesystem::path scratch_file(std::string_view name, std::string_view content) {
  static const test::ScratchFolder folder;
  // A file system may flush a file that is overwritten.
  std::filesystem::remove(folder.path() / name);
  return folder.write(name, content);
}

}  // namespace mesofit::fuzz

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

std::size_t LLVMFuzzerMutate(char* data, std::size_t size, std::size_t room);

int LLVMFuzzerInitialize(const int* count, char*** words) {
  mesofit::fuzz::chosen_reader = mesofit::fuzz::reader_among(std::span(*words, *count));
  return 0;
}

int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  mesofit::fuzz::chosen_reader({data, size});
  return 0;
}

std::size_t LLVMFuzzerCustomMutator(char* data, std::size_t size, std::size_t room, unsigned seed) {
  std::minstd_rand random(seed);
  std::string text(data, size);
  const auto choice = random() % 8;
  const bool is_changed = choice < 3 ? mesofit::fuzz::put_in_extreme_number(text, random)
                                     : choice == 3 && mesofit::fuzz::drop_line(text, random);
  return is_changed ? text.copy(data, room) : LLVMFuzzerMutate(data, size, room);
}
}
// NOLINTEND(readability-identifier-naming)
