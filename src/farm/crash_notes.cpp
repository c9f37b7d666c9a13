#include "farm/crash_notes.hpp"

#include <execinfo.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "core/files.hpp"

namespace mesofit::farm {
namespace {

struct WatchState {
  /// The rest changes only while this is false.
  std::atomic<bool> is_watching = false;
  bool has_master = false;
  bool has_left_note = false;
  std::array<char, PATH_MAX> folder{};
  std::array<char, PATH_MAX> note{};
};

// A signal handler can reach nothing but globals.
WatchState own_state;
WatchState* watch_state = &own_state;

void leave_note(std::string_view reason, bool has_stack = true) {
  if (!watch_state->is_watching.exchange(false)) {
    return;
  }
  mkdir(watch_state->folder.data(), 0777);
  const int note = open(watch_state->note.data(), O_WRONLY | O_CREAT | O_EXCL, 0666);
  watch_state->has_left_note = note >= 0 || errno == EEXIST;
  if (note >= 0 && write(note, reason.data(), reason.size()) > 0 && write(note, "\n", 1) > 0 && has_stack) {
    std::array<void*, 64> stack{};
    backtrace_symbols_fd(stack.data(), backtrace(stack.data(), stack.size()), note);
  }
  close(note);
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

std::filesystem::path crash_note_of(const std::filesystem::path& out, const std::string& sample,
                                    const std::string& run) {
  return out / crash_notes_folder / fmt::format("{}.{}", sample, run);
}

CrashWatch::CrashWatch(const std::filesystem::path& note, std::optional<double> patience, bool has_master) {
  [[maybe_unused]] static const bool installed = install_crash_handlers();
  const auto copy = [](const std::string& text, std::array<char, PATH_MAX>& place) {
    place[text.copy(place.data(), place.size() - 1)] = '\0';
  };
  copy(note.parent_path(), watch_state->folder);
  copy(note, watch_state->note);
  watch_state->has_master = has_master;
  watch_state->is_watching = true;
  alarm(static_cast<unsigned>(std::ceil(patience.value_or(0))));
}

CrashWatch::~CrashWatch() {
  alarm(0);
  watch_state->is_watching = false;
}

void CrashWatch::crash(const std::string& reason) const {
  leave_note(reason);
  std::abort();
}

void share_crash_watch() {
  void* page = mmap(nullptr, sizeof(WatchState), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (page != MAP_FAILED) {
    watch_state = new (page) WatchState;
  }
}

void note_kill_for_memory() {
  leave_note("the kernel killed it for lack of memory, so give it more, or run fewer at once", false);
}

bool master_will_find_note() {
  return watch_state->has_left_note && watch_state->has_master;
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
