#include "mesh/incidence.hpp"
#include "mesh/neighbourhood.hpp"
#include "mesh/surroundings.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr double open_below = 0.5;  // of v: a fluid passes from node to node below it

/// Marks the nodes of a crack that is connected with the one that a fluid started in. Collective.
template <std::size_t Dim>
std::vector<std::uint8_t> flood(const Body<Dim>& body, const Incidence& incidence, const Cracks<Dim>& source,
                                std::span<const double> v) {
  std::vector<std::uint8_t> wet(v.size(), 0);
  std::vector<int> front;
  const auto enter = [&](std::size_t cell) {
    for (const int node : body.mesh.cells[cell])
      if (v[node] < open_below && std::exchange(wet[node], 1) == 0) front.push_back(node);
  };
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (body.moments(cell, v).of_v() < open_below && source.breaking(body.mesh.corners(cell)) != nullptr) enter(cell);
  while (body.mesh.comm().any(!front.empty())) {
    while (!front.empty())
      for (const int node : std::exchange(front, {}))
        for (const int cell : incidence.around(node)) enter(cell);
    const std::vector<std::uint8_t> own = wet;
    body.mesh.halo.unite(wet);
    for (int node = 0; node < std::ssize(wet); ++node)
      if (wet[node] != own[node]) front.push_back(node);
  }
  return wet;
}

/// Finds the cells that each fluid has reached: those of its crack, as far as that has grown, and some way around.
/// The fluid does nothing in a cell that is intact, so that margin does no harm.
template <std::size_t Dim>
class FluidSpread final : public Process<Dim> {
 public:
  void initialise(State<Dim>& state) const override { state.fields.add({&field::fluid}); }
  void derive_fields(State<Dim>& state) const override { state.fields[field::fluid] = spread(state, fluid_lead); }
  void begin_step(const StepStart<Dim>& start) const override { derive_fields(start.state); }

  bool settles(State<Dim>& state) const override {
    const std::vector<double> needed = spread(state, 0);
    return !state.body().mesh.comm().any(!std::ranges::equal(
        needed, state.fields[field::fluid], [](double now, double before) { return now == 0 || before != 0; }));
  }

 private:
  /// Where two fluids meet, each keeps to the cells that it is nearest to, in steps of eps.
  static std::vector<double> spread(const State<Dim>& state, double margin) {
    const Body<Dim>& body = state.body();
    const std::span<const int> nodes = body.mesh.cell_nodes();
    const Incidence incidence({nodes.begin(), nodes.end()}, Dim + 1, body.node_count());
    const double farthest = body.can_crack() ? body.profile.half_width + margin : 0;
    std::vector<double> reached(body.cell_count(), 0);
    std::vector<double> distances(body.cell_count(), farthest + 1);
    const Surroundings<Dim> around(body.problem.base, body.mesh.partition, body.mesh.comm(), farthest * body.length, 1);
    for (const Fluid<Dim>& fluid : body.problem.fluids) {
      const std::vector<std::uint8_t> wet = flood(body, incidence, fluid.crack, state.fields.v());
      std::vector<Vector<Dim>> points;
      for (std::size_t node = 0; node < wet.size(); ++node)
        if (wet[node] != 0) points.push_back(body.mesh.points[node]);
      const Neighbourhood<Dim> crack(around.gather(points));
      for (std::size_t cell = 0; cell < reached.size(); ++cell) {
        const Ball<Dim> ball(body.mesh.corners(cell));
        while (distances[cell] >= 1 &&
               crack.reaches(ball.centre, (distances[cell] - 1) * body.length + (1 + 1e-6) * ball.radius)) {
          reached[cell] = static_cast<double>(fluid.unknown);
          distances[cell] -= 1;
        }
      }
    }
    return reached;
  }
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_fluid_spread(const Problem<Dim>& problem) {
  return problem.fluids.empty() ? nullptr : std::make_unique<FluidSpread<Dim>>();
}

template std::unique_ptr<Process<2>> make_fluid_spread(const Problem<2>&);
template std::unique_ptr<Process<3>> make_fluid_spread(const Problem<3>&);

}  // namespace amrc
