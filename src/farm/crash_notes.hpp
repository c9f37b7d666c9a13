#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "core/model.hpp"

/// MPI cannot go on without a rank, so after a crash all ranks are started again. So that the sample does not do this
/// for ever, its rank leaves a note as it dies: a file `crashes/<sample>.<run>` with the reason and the stack. A kill
/// from outside leaves none.
namespace mesofit::farm {

inline constexpr const char* crash_notes_folder = "crashes";
inline constexpr int crashes_until_skipped = 2;

/// `run` is the same on all ranks, so that a team's crash counts once.
[[nodiscard]] std::filesystem::path crash_note_of(const std::filesystem::path& out, const std::string& sample,
                                                  const std::string& run);

/// While one exists, a fault or an abort leaves a note, and so does a simulation that outlasts `patience` seconds,
/// which is then ended. One at a time; make it after MPI has set its own handlers.
class CrashWatch {
 public:
  /// `has_master` says whether a rank outside the team looks for the note.
  CrashWatch(const std::filesystem::path& note, std::optional<double> patience, bool has_master);
  CrashWatch(const CrashWatch&) = delete;
  CrashWatch& operator=(const CrashWatch&) = delete;
  ~CrashWatch();

  /// Leaves a note with this reason, and aborts.
  [[noreturn]] void crash(const std::string& reason) const;
};

/// These three are for the keeper. After the first, a process sees the watch of a child that it forks, even a dead
/// one's.
void share_crash_watch();
void note_kill_for_memory();
[[nodiscard]] bool master_will_find_note();

/// A failure for each sample that has crashed too often, by its name.
[[nodiscard]] std::map<std::string, Response> crashed_samples(const std::filesystem::path& out);

[[nodiscard]] int count_crash_notes(const std::filesystem::path& out);

}  // namespace mesofit::farm
