#include "farm/crash_notes.hpp"

#include <gmock/gmock.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <functional>

#include "support/scratch_folder.hpp"

namespace mesofit::farm {
namespace {

/// The signal that ends a process of its own which does this under a watch.
int fate_of(const test::ScratchFolder& out, const std::string& run,
            const std::function<void(const CrashWatch&)>& deed) {
  const pid_t child = fork();
  if (child == 0) {
    deed(CrashWatch(crash_note_of(out.path(), "sample", run), 0.5, false));
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

TEST(SerialCrashNotes, ASampleThatHangsInTwoRunsIsSkipped) {
  const test::ScratchFolder out;
  const auto hang = [](const CrashWatch& /*watch*/) { sleep(60); };
  EXPECT_EQ(fate_of(out, "first", hang), SIGALRM);
  EXPECT_TRUE(crashed_samples(out.path()).empty());
  EXPECT_EQ(fate_of(out, "second", hang), SIGALRM);
  EXPECT_THAT(crashed_samples(out.path()).at("sample").failure, testing::HasSubstr("hung"));
}

TEST(SerialCrashNotes, ATeamsCrashCountsOnceAndAKillNotAtAll) {
  const test::ScratchFolder out;
  for (int rank = 0; rank < 2; ++rank) {
    EXPECT_EQ(fate_of(out, "first", [](const CrashWatch& watch) { watch.crash("no memory"); }), SIGABRT);
  }
  EXPECT_EQ(fate_of(out, "second", [](const CrashWatch& /*watch*/) { raise(SIGKILL); }), SIGKILL);
  EXPECT_EQ(count_crash_notes(out.path()), 1);
}

}  // namespace
}  // namespace mesofit::farm
