#include "farm/crash_notes.hpp"

#include <execinfo.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "core/files.hpp"

namespace mesofit::farm {
namespace {

// A signal handler can reach nothing but globals. The texts change only while `watching` is false.
std::atomic<bool> watching = false;
std::string note_folder;
std::string note_path;

void leave_note(std::string_view reason) {
  if (!watching.exchange(false)) {
    return;
  }
  mkdir(note_folder.c_str(), 0777);
  const int note = open(note_path.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
  if (note >= 0 && write(note, reason.data(), reason.size()) > 0 && write(note, "\n", 1) > 0) {
    std::array<void*, 64> stack{};
    backtrace_symbols_fd(stack.data(), backtrace(stack.data(), stack.size()), note);
  }
}

void die_with_note(int signal) {
  switch (signal) {
    case SIGALRM:
      leave_note("it hung beyond its time limit");
      break;
    case SIGABRT:
      leave_note("it aborted");
      break;
    case SIGSEGV:
      leave_note("a segmentation fault");
      break;
    default:
      leave_note("a bus error, an arithmetic fault or an illegal instruction");
  }
  std::signal(signal, SIG_DFL);
  raise(signal);
}

bool install_crash_handlers() {
  // The first call of backtrace loads a library, which a handler must not. And the stack may be what has overflowed.
  std::array<void*, 1> first{};
  backtrace(first.data(), first.size());
  static std::array<char, 1 << 17> spare;
  const stack_t stack{.ss_sp = spare.data(), .ss_size = spare.size()};
  sigaltstack(&stack, nullptr);

  struct sigaction action {};
  action.sa_handler = die_with_note;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM}) {
    sigaction(signal, &action, nullptr);
  }
  return true;
}

std::vector<std::filesystem::path> notes_in(const std::filesystem::path& out) {
  std::error_code no_folder;
  std::vector<std::filesystem::path> notes(std::filesystem::directory_iterator(out / crash_notes_folder, no_folder),
                                           {});
  std::erase_if(notes, [&](const auto& path) { return !std::filesystem::is_regular_file(path, no_folder); });
  return notes;
}

}  // namespace

CrashWatch::CrashWatch(const std::filesystem::path& out, const std::string& sample, const std::string& run,
                       std::optional<double> patience) {
  [[maybe_unused]] static const bool installed = install_crash_handlers();
  note_folder = (out / crash_notes_folder).string();
  note_path = fmt::format("{}/{}.{}", note_folder, sample, run);
  watching = true;
  alarm(static_cast<unsigned>(std::ceil(patience.value_or(0))));
}

CrashWatch::~CrashWatch() {
  alarm(0);
  watching = false;
}

void CrashWatch::crash(const std::string& reason) const {
  leave_note(reason);
  std::abort();
}

std::map<std::string, Response> crashed_samples(const std::filesystem::path& out) {
  std::map<std::string, int> counts;
  std::map<std::string, Response> failures;
  for (const std::filesystem::path& path : notes_in(out)) {
    if (const std::string sample = path.stem().string(); ++counts[sample] == crashes_until_skipped) {
      const std::string note = read_input_file(path);
      failures[sample] = {
          .failure = fmt::format("it crashed its rank twice: {}", note.substr(0, note.find('\n'))),
          .log = fmt::format("{}\nTo try again, delete {}/{}.*\n", note, (out / crash_notes_folder).string(), sample)};
    }
  }
  return failures;
}

int count_crash_notes(const std::filesystem::path& out) {
  return static_cast<int>(notes_in(out).size());
}

}  // namespace mesofit::farm
