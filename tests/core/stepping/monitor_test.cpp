// Steps that are watched, stopped and taken up again, on all ranks.

#include <functional>
#include <numeric>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

struct Listener final : Monitor {
  explicit Listener(std::function<bool(const SweepProgress&)> on_sweep) : act(std::move(on_sweep)) {}
  bool hear(const SweepProgress& /*progress*/) override { return true; }
  bool attend(const SweepProgress& progress) override { return act(progress); }

  std::function<bool(const SweepProgress&)> act;
};

class OpenSteps : public testing::TestWithParam<std::string (*)()> {
 protected:
  void SetUp() override {
    if (comm.size() > 2) GTEST_SKIP() << "a third rank would show nothing new";
  }

  std::unique_ptr<Simulation> create() {
    const Case spec = parse(GetParam()());
    return Simulation::create(spec, load_mesh(spec), comm, stopwatch);
  }

  Communicator comm = Communicator::world();
  Stopwatch stopwatch;
};

TEST_P(OpenSteps, ListeningChangesNoDigit) {
  const std::unique_ptr<Simulation> watched = create();
  const std::unique_ptr<Simulation> alone = create();
  std::vector<int> heard;
  Listener listener([&](const SweepProgress& progress) {
    heard.push_back(progress.sweeps);
    EXPECT_EQ(progress.step, watched->last().step + 1);
    if (progress.sweeps % 16 != 1) return true;
    const Frame frame = watched->unfinished_frame();
    EXPECT_EQ(comm.count(frame.cells.size() / 3), progress.cells);
    EXPECT_FALSE(watched->save().empty());
    return true;
  });
  while (!alone->finished()) {
    heard.clear();
    const StepRecord record = watched->advance(listener).value();
    const StepRecord expected = alone->advance();
    // On several ranks, MUMPS does not repeat its own rounding.
    const double rounding = comm.size() == 1 ? 0 : 1e-4 * (expected.elastic_energy + expected.fracture_energy);
    ASSERT_NEAR(record.elastic_energy, expected.elastic_energy, rounding) << "in step " << record.step;
    std::vector<int> all_but_the_last(record.iterations - 1);
    std::iota(all_but_the_last.begin(), all_but_the_last.end(), 1);
    ASSERT_EQ(heard, all_but_the_last) << "in step " << record.step;
  }
}

TEST_P(OpenSteps, TheLongestGoesOnFromItsMiddle) {
  const Solution whole = simulate(GetParam()(), {}, {}, comm);
  const StepRecord longest = std::ranges::max(whole.steps, {}, &StepRecord::iterations);
  const int halfway = longest.iterations / 2;
  const std::unique_ptr<Simulation> first = create();
  Listener stopper([&](const SweepProgress& now) { return now.step < longest.step || now.sweeps < halfway; });
  while (first->advance(stopper)) continue;
  ASSERT_EQ(first->last().step, longest.step - 1);
  ASSERT_EQ(first->unfinished().value().sweeps, halfway);

  const SavedPart own = first->save();
  std::vector<SavedPart> parts(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank) parts[rank] = comm.all_gather(rank == comm.rank() ? own : SavedPart());
  const std::unique_ptr<Simulation> second = create();
  second->load([&](int rank) { return parts.at(rank); });
  int sweeps_heard = 0;
  Listener counter([&](const SweepProgress& /*now*/) { return ++sweeps_heard > 0; });
  const StepRecord record = second->advance(counter).value();
  EXPECT_TRUE(record.converged);
  EXPECT_EQ(record.iterations, halfway + sweeps_heard + 1);
  EXPECT_LT(record.iterations, 1.25 * longest.iterations + 3);
  while (!second->finished()) second->advance();
  const double total = whole.last().elastic_energy + whole.last().fracture_energy;
  EXPECT_NEAR(second->last().fracture_energy, whole.last().fracture_energy, 2e-3 * total);
  EXPECT_NEAR(second->last().elastic_energy, whole.last().elastic_energy, 2e-3 * total);
}

TEST(OpenStep, OneUnderControlGoesOnFromItsMiddle) {
  const Communicator comm = Communicator::world();
  if (comm.size() > 1) GTEST_SKIP() << "its unknowns are the same on every rank";
  const Case spec = parse(beam_on_rollers());
  Stopwatch stopwatch;
  const std::unique_ptr<Simulation> first = Simulation::create(spec, load_mesh(spec), comm, stopwatch);
  Listener stopper([&](const SweepProgress& now) { return now.step < 3 || now.sweeps < 4; });
  while (first->advance(stopper)) continue;
  const std::unique_ptr<Simulation> second = Simulation::create(spec, load_mesh(spec), comm, stopwatch);
  second->load([&](int /*rank*/) { return first->save(); });
  // Each step ends anywhere within 5 % of its dissipation, and the sweeps start afresh from a checkpoint.
  while (!first->finished())
    EXPECT_NEAR(measure(second->advance(), "load_factor") / measure(first->advance(), "load_factor"), 1, 0.02);
}

INSTANTIATE_TEST_SUITE_P(Cases, OpenSteps, testing::Values(plate, wave_plate, quenched_plate, rubber_strip));

}  // namespace
}  // namespace amrc::test
