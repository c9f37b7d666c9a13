#include <gmock/gmock.h>

#include <thread>

#include "core/mpi.hpp"
#include "farm/farm_evaluator.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::farm {
namespace {

/// Returns its parameter, its seed and its team's size. It fails on its last rank for a negative parameter, and waits
/// for the deadline with a parameter of 100.
class EchoModel final : public Model {
 public:
  Response evaluate(std::span<const double> parameters, const Context& context) const override {
    MPI_Comm team = context.communicator;
    fail_together(team, [&] {
      if (parameters[0] < 0 && rank_in(team) == size_of(team) - 1) {
        throw std::runtime_error("negative");
      }
      if (parameters[0] == 100 && context.deadline) {
        std::this_thread::sleep_until(*context.deadline + std::chrono::milliseconds(1));
        throw std::runtime_error("late");
      }
    });
    Response response;
    response.channels.add("echo", {parameters[0], static_cast<double>(context.seed), 1.0 * size_of(team)});
    return response;
  }
  std::vector<std::string> channel_names() const override { return {"echo"}; }
  bool is_random() const override { return true; }
};

std::vector<Request> requests_of(const std::vector<double>& values) {
  std::vector<Request> requests;
  requests.reserve(values.size());
  for (const double value : values) {
    requests.push_back({0, {value}, requests.size()});
  }
  return requests;
}

class FarmTest : public testing::TestWithParam<int> {
 protected:
  static int team_size() { return std::min(GetParam(), size_of(MPI_COMM_WORLD)); }

  /// Runs `master` on rank 0 while the others serve.
  void with_farm(const std::function<void(Farm&, FarmEvaluator&)>& master, std::optional<double> timeout = {}) {
    Farm farm(MPI_COMM_WORLD, team_size(), {{{std::make_shared<EchoModel>()}}, timeout, folder.path()}, stop);
    if (!farm.is_master()) {
      farm.serve();
      return;
    }
    store::Store store(folder.path());
    FarmEvaluator evaluator(farm, store, {});
    master(farm, evaluator);
  }

  test::ScratchFolder folder;
  std::atomic<bool> stop = false;
};

TEST_P(FarmTest, AnswersInOrderAndAFailureCostsOneSample) {
  with_farm([](Farm& /*farm*/, FarmEvaluator& evaluator) {
    const auto responses = evaluator.evaluate(requests_of({5, -1, 7, 8, 9}), "");
    EXPECT_EQ(responses[1].failure, "negative");
    for (const int i : {0, 2, 3, 4}) {
      EXPECT_THAT(responses[i].channels.column("echo"), testing::ElementsAre(5 + i, i, team_size()));
    }
  });
}

TEST_P(FarmTest, ASecondRunTakesEverythingFromTheStore) {
  const std::vector<Request> requests = requests_of({5, -1});
  std::vector<Response> first;
  with_farm([&](Farm& /*farm*/, FarmEvaluator& evaluator) { first = evaluator.evaluate(requests, ""); });
  stop = true;
  with_farm([&](Farm& /*farm*/, FarmEvaluator& evaluator) {
    const std::vector<Response> second = evaluator.evaluate(requests, "");
    EXPECT_EQ(second[0].seconds, first[0].seconds);
    EXPECT_EQ(second[1].failure, "negative");
  });
}

TEST_P(FarmTest, AStopKeepsWhatIsRunningAndHandsOutNoMore) {
  with_farm([this](Farm& farm, FarmEvaluator& /*evaluator*/) {
    int finished = 0;
    const auto count_and_stop = [&](std::size_t /*index*/, const Response& /*response*/) {
      ++finished;
      stop = true;
    };
    EXPECT_THROW(farm.run(requests_of(std::vector<double>(20, 1)), count_and_stop, [] {}), Interrupted);
    EXPECT_GE(finished, farm.layout().teams());
    EXPECT_LE(finished, farm.layout().teams() + 1);
  });
}

TEST_P(FarmTest, AnErrorOfTheMasterSendsAllRanksHome) {
  with_farm([](Farm& farm, FarmEvaluator& /*evaluator*/) {
    const auto fail = [](std::size_t /*index*/, const Response& /*response*/) { throw RunError("the disk is full"); };
    EXPECT_THROW(farm.run(requests_of({1, 2, 3, 4}), fail, [] {}), RunError);
  });
}

TEST_P(FarmTest, ASampleThatRanOutOfTimeIsTriedAgainOnlyWithMore) {
  const std::vector<Request> slow = requests_of({100});
  with_farm(
      [&](Farm& /*farm*/, FarmEvaluator& evaluator) { EXPECT_EQ(evaluator.evaluate(slow, "")[0].failure, "late"); },
      0.01);
  with_farm([&](Farm& /*farm*/, FarmEvaluator& evaluator) { EXPECT_NE(evaluator.stored(slow[0]), nullptr); }, 0.01);
  with_farm([&](Farm& /*farm*/, FarmEvaluator& evaluator) { EXPECT_TRUE(evaluator.evaluate(slow, "")[0].ok()); });
}

INSTANTIATE_TEST_SUITE_P(TeamSize, FarmTest, testing::Values(1, 2, 3));

TEST(SerialLayout, TheMasterComputesOnlyWhereTheRanksMakeOneTeam) {
  EXPECT_TRUE(Layout(4, 4).master_computes());
  const Layout layout(10, 4);
  EXPECT_EQ(layout.teams(), 2);
  EXPECT_EQ(layout.idle_ranks(), 1);
  EXPECT_EQ(layout.team_of(0), std::nullopt);
  EXPECT_EQ(layout.team_of(5), 1);
  EXPECT_EQ(layout.team_of(9), std::nullopt);
  EXPECT_THROW(Layout(3, 4), InputError);
}

TEST(SerialProgress, TheTimeLeftCountsOnlyWhatWasComputed) {
  EXPECT_EQ(progress_text({.total = 200, .reused = 100, .run = 20, .failed = 1}, 50),
            "120/200, 100 reused, 1 failed, 3 min 20 s left");
}

}  // namespace
}  // namespace mesofit::farm
