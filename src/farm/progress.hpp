#pragma once

#include <chrono>
#include <cstdio>
#include <functional>
#include <string>

namespace mesofit::farm {

struct ProgressCount {
  int total = 0;
  int reused = 0;
  int run = 0;
  int failed = 0;
  int teams = 1;
  /// Whether `total` is only a limit.
  bool may_end_early = false;

  [[nodiscard]] int left() const { return total - reused - run; }
};

/// Where progress is shown.
struct ProgressOutput {
  /// Null for silence.
  std::FILE* stream = nullptr;
  /// A terminal gets a bar that is drawn again and again; a log gets a line now and then.
  bool is_terminal = false;
  /// If set, it is told of the start of a batch, and of every change.
  std::function<void(const std::string& activity, const ProgressCount& count, double elapsed_seconds)> observer;
};

/// `37/200, 12 reused, 1 failed, 4 min 10 s left`
[[nodiscard]] std::string progress_text(const ProgressCount& count, double elapsed_seconds);

/// Shows how far one batch of simulations is. Its end is shown when it is destroyed.
class Progress {
 public:
  Progress(ProgressOutput output, std::string activity, const ProgressCount& start);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void count(bool succeeded);
  void reuse(int responses) { count_.reused += responses; }
  /// Shows the state if that is due.
  void refresh();

 private:
  [[nodiscard]] double elapsed() const;
  void show(const char* ending);

  ProgressOutput output_;
  std::string activity_;
  ProgressCount count_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double shown_at_ = 0;
};

}  // namespace mesofit::farm
