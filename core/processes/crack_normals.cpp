#include <bit>
#include <numeric>

#include "model/spectrum.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

/// A tensor at each node, whose main axis is the crack's normal.
constexpr FieldSpec orientation{.name = "orientation"};

constexpr double settled = 1e3;  // the trace of a tensor that outweighs all later records, which are at most about 1
// Over how many layers of cells a tensor is spread. Those of a grown crack are noisy, and need a mean over its width.
constexpr int drawn_passes = 4;
constexpr int recorded_passes = 8;

template <std::size_t Dim>
Matrix<Dim> tensor_at(const std::vector<double>& tensors, std::size_t node) {
  Vector<Dim * Dim> entries{};
  std::copy_n(&tensors[node * Dim * Dim], Dim * Dim, entries.begin());
  return std::bit_cast<Matrix<Dim>>(entries);
}

template <std::size_t Dim>
Matrix<Dim> mean_in(const std::vector<double>& tensors, const Cell<Dim>& cell) {
  Matrix<Dim> mean{};
  for (const int node : cell)
    for (std::size_t i = 0; i < Dim; ++i) mean[i] += Moments<Dim>::first * tensor_at<Dim>(tensors, node)[i];
  return mean;
}

template <std::size_t Dim>
Matrix<Dim> square_of(const Vector<Dim>& vector) {
  Matrix<Dim> square{};
  for (std::size_t i = 0; i < Dim; ++i) square[i] = vector[i] * vector;
  return square;
}

/// The squared size of the deviator.
template <std::size_t Dim>
double distinctness(const Matrix<Dim>& tensor) {
  return contract(tensor, tensor) - trace(tensor) * trace(tensor) / Dim;
}

/// Takes a tensor per cell to the nodes, and then spreads it over some more cells.
template <std::size_t Dim, class Source>
std::vector<double> smooth(const Mesh<Dim>& mesh, int passes, const Source& source) {
  std::vector<double> counts(mesh.points.size(), 0);
  for (const Cell<Dim>& cell : mesh.cells)
    for (const int node : cell) ++counts[node];
  mesh.halo.sum(counts);
  std::vector<double> tensors;
  for (int pass = 0; pass < passes; ++pass) {
    std::vector<double> next(counts.size() * Dim * Dim, 0);
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      const Matrix<Dim> tensor = pass == 0 ? source(cell) : mean_in<Dim>(tensors, mesh.cells[cell]);
      if (trace(tensor) == 0) continue;
      for (const int node : mesh.cells[cell])
        for (std::size_t k = 0; k < Dim * Dim; ++k)
          next[node * Dim * Dim + k] += tensor[k / Dim][k % Dim] / counts[node];
    }
    mesh.halo.sum(next, Dim * Dim);
    tensors = std::move(next);
  }
  return tensors;
}

/// The direction in which a cell measures its gap: the normal, unless the cell overhangs. Lifting its upper nodes would
/// then compress it, and it would hold an open crack shut. So the direction leans as far as it must towards the edge
/// from the lowest node to the highest.
template <std::size_t Dim>
Vector<Dim> gap_direction(const CellGeometry<Dim>& geometry, const Corners<Dim>& corners, const Vector<Dim>& normal) {
  std::array<std::size_t, Dim + 1> order{};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t a) { return dot(corners[a], normal); });
  const Vector<Dim> edge = corners[order.front()] - corners[order.back()];
  const double height = dot(edge, normal);
  double strain = 0;  // per lift of the nodes so far
  double lean = 0;
  for (const std::size_t a : std::span(order).first(Dim)) {
    strain += dot(geometry.gradients[a], normal);
    if (strain < 0) lean = std::max(lean, strain / (strain - 1 / height));
  }
  return (1 - lean) * normal + (lean / height) * edge;
}

/// Records which way the cracks face, for a law that closes them. It does so while the mesh is fine, since the edges of
/// a coarse band follow the cells and not the crack.
template <std::size_t Dim>
class CrackNormals final : public Process<Dim> {
 public:
  /// Takes the normals of the initial cracks, in the cells that they break.
  void initialise(State<Dim>& state) const override {
    const Body<Dim>& body = state.body();
    state.fields.add({&orientation, Dim * Dim, smooth(body.mesh, drawn_passes, [&](std::size_t cell) {
                        const CrackPiece<Dim>* piece = body.problem.cracks.breaking(body.mesh.corners(cell));
                        return piece ? square_of(std::sqrt(settled) * piece->normal()) : Matrix<Dim>{};
                      })});
    state.fields.add({&field::solid_history, Unilateral::history_size(Dim)});
  }

  void after_initial_cracks(State<Dim>& state) const override { commit_step(state); }

  void derive_fields(State<Dim>& state) const override {
    constexpr std::size_t size = Unilateral::history_size(Dim);
    const Body<Dim>& body = state.body();
    const std::vector<double>& tensors = state.fields[orientation];
    std::vector<double>& frames = state.fields[field::solid_history];
    frames.assign(body.cell_count() * size, 0);
    for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
      const Matrix<Dim> mean = mean_in<Dim>(tensors, body.mesh.cells[cell]);
      if (trace(mean) == 0) continue;
      const auto [values, vectors] = Spectrum<Dim>(mean);
      const Vector<Dim>& normal = vectors[std::ranges::max_element(values) - values.begin()];
      const bool may_open = body.moments(cell, state.fields.v()).of_v() < 2 * body.profile.broken_below;
      const Vector<Dim> gap = may_open ? gap_direction(body.geometry[cell], body.mesh.corners(cell), normal) : normal;
      CrackFrame<Dim>{normal, gap}.write(std::span(frames).subspan(cell * size, size));
    }
  }

  double commit_step(State<Dim>& state) const override {
    record(state);
    derive_fields(state);
    return 0;
  }

  void before_remesh(State<Dim>& state) const override { record(state); }

  /// The normals in a coarsened crack are final.
  void after_remesh(State<Dim>& state, const std::vector<std::uint8_t>& severed) const override {
    std::vector<double>& tensors = state.fields[orientation];
    for (std::size_t node = 0; node < severed.size(); ++node)
      if (const double size = trace(tensor_at<Dim>(tensors, node)); severed[node] != 0 && size > 0)
        for (double& entry : std::span(tensors).subspan(node * Dim * Dim, Dim * Dim)) entry *= settled / size;
    derive_fields(state);
  }

 private:
  /// Takes the local mean of grad v (x) grad v in the fine cracks, wherever that is more distinct than what is known.
  static void record(State<Dim>& state) {
    const Body<Dim>& body = state.body();
    const std::vector<double> seen = smooth(body.mesh, recorded_passes, [&](std::size_t cell) {
      const Moments<Dim> mean = body.moments(cell, state.fields.v());
      if (mean.of_v() >= body.profile.core_below || body.is_coarse(cell)) return Matrix<Dim>{};
      return square_of(body.length * body.geometry[cell].gradient(mean.v));
    });
    std::vector<double>& tensors = state.fields[orientation];
    for (std::size_t node = 0; node < body.node_count(); ++node)
      if (distinctness(tensor_at<Dim>(seen, node)) > distinctness(tensor_at<Dim>(tensors, node)))
        std::copy_n(&seen[node * Dim * Dim], Dim * Dim, &tensors[node * Dim * Dim]);
  }
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_crack_normals(const Problem<Dim>& problem) {
  return problem.spec.model.unilateral() ? std::make_unique<CrackNormals<Dim>>() : nullptr;
}

template std::unique_ptr<Process<2>> make_crack_normals(const Problem<2>&);
template std::unique_ptr<Process<3>> make_crack_normals(const Problem<3>&);

}  // namespace amrc
