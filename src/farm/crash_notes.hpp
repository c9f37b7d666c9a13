#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "core/model.hpp"

/// A rank that crashes takes all ranks with it. So that its sample does not do so for ever, it leaves a note as it
/// dies: a file `crashes/<sample>.<run>` with the reason and the stack. SIGKILL and SIGTERM leave none.
namespace mesofit::farm {

inline constexpr const char* crash_notes_folder = "crashes";
inline constexpr int crashes_until_skipped = 2;

/// While one exists, a fault or an abort leaves a note, and so does a simulation that outlasts `patience` seconds,
/// which is then ended. One at a time; make it after MPI has set its own handlers.
class CrashWatch {
 public:
  /// `run` is the same on all ranks, so that a team's crash counts once.
  CrashWatch(const std::filesystem::path& out, const std::string& sample, const std::string& run,
             std::optional<double> patience);
  CrashWatch(const CrashWatch&) = delete;
  CrashWatch& operator=(const CrashWatch&) = delete;
  ~CrashWatch();

  /// Leaves a note with this reason, and aborts.
  [[noreturn]] void crash(const std::string& reason) const;
};

/// A failure for each sample that has crashed too often, by its name.
[[nodiscard]] std::map<std::string, Response> crashed_samples(const std::filesystem::path& out);

[[nodiscard]] int count_crash_notes(const std::filesystem::path& out);

}  // namespace mesofit::farm
