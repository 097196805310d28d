#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr const char* offset = "/length_offset";  // the length less its integral outside the wake of this mesh

/// Measures the cracks' length, from that of the initial ones. Like the fracture energy, it is a sum of increments that
/// are each taken on one mesh.
template <std::size_t Dim>
class CrackLength final : public Process<Dim> {
 public:
  /// The column was released for fatigue alone, and keeps its place there.
  explicit CrackLength(bool is_late) : is_late_(is_late) {}

  void initialise(State<Dim>& state) const override { state.scalars[offset] = 0; }

  void after_initial_cracks(State<Dim>& state) const override {
    state.scalars.at(offset) = crack_length(state.body(), state.fields.v(), {}) - outside_wake(state);
  }

  [[nodiscard]] Columns<Dim> columns() const override {
    return {{"crack_length"},
            [](const State<Dim>& state) { return std::vector{state.scalars.at(offset) + outside_wake(state)}; },
            false,
            is_late_};
  }

  void before_remesh(State<Dim>& state) const override { state.scalars.at(offset) += outside_wake(state); }

  void after_remesh(State<Dim>& state, const std::vector<std::uint8_t>& /*severed*/) const override {
    state.scalars.at(offset) -= outside_wake(state);
  }

 private:
  static double outside_wake(const State<Dim>& state) {
    return crack_length(state.body(), state.fields.v(), state.discretisation->wake);
  }

  bool is_late_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_crack_length(const Problem<Dim>& problem) {
  const ModelSpec& model = problem.spec.model;
  return model.fracture != Fracture::none ? std::make_unique<CrackLength<Dim>>(!model.fatigue) : nullptr;
}

template std::unique_ptr<Process<2>> make_crack_length(const Problem<2>&);
template std::unique_ptr<Process<3>> make_crack_length(const Problem<3>&);

}  // namespace amrc
