#include "physics/orientation.hpp"

#include <bit>
#include <numeric>

#include "model/spectrum.hpp"

namespace amrc {
namespace {

constexpr double settled = 1e3;  // a record is at most about 1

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
Vector<Dim> gap_direction(const Shape<Dim>& shape, const Corners<Dim>& corners, const Vector<Dim>& normal) {
  std::array<std::size_t, Dim + 1> order{};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t a) { return dot(corners[a], normal); });
  const Vector<Dim> edge = corners[order.front()] - corners[order.back()];
  const double height = dot(edge, normal);
  double strain = 0;  // per lift of the nodes so far
  double lean = 0;
  for (const std::size_t a : std::span(order).first(Dim)) {
    strain += dot(shape.gradients[a], normal);
    if (strain < 0) lean = std::max(lean, strain / (strain - 1 / height));
  }
  return (1 - lean) * normal + (lean / height) * edge;
}

}  // namespace

template <std::size_t Dim>
void Orientation<Dim>::record(const Body<Dim>& body, std::span<const double> v) {
  const std::vector<double> seen = smooth(body.mesh, 8, [&](std::size_t cell) {
    const Moments<Dim> mean = body.moments(cell, v);
    if (mean.of_v() >= core_below || body.is_coarse(cell)) return Matrix<Dim>{};
    return square_of(body.model().length.value * body.shapes[cell].gradient(mean.v));
  });
  for (std::size_t node = 0; node < body.node_count(); ++node)
    if (distinctness(tensor_at<Dim>(seen, node)) > distinctness(tensor_at<Dim>(tensors, node)))
      std::copy_n(&seen[node * Dim * Dim], Dim * Dim, &tensors[node * Dim * Dim]);
}

template <std::size_t Dim>
void Orientation<Dim>::draw(const Body<Dim>& body, const std::vector<const CrackPiece<Dim>*>& pieces) {
  tensors = smooth(body.mesh, 4, [&](std::size_t cell) {
    return pieces[cell] ? square_of(std::sqrt(settled) * pieces[cell]->normal()) : Matrix<Dim>{};
  });
}

template <std::size_t Dim>
void Orientation<Dim>::settle(const std::vector<std::uint8_t>& nodes) {
  for (std::size_t node = 0; node < nodes.size(); ++node)
    if (const double size = trace(tensor_at<Dim>(tensors, node)); nodes[node] != 0 && size > 0)
      for (double& entry : std::span(tensors).subspan(node * Dim * Dim, Dim * Dim)) entry *= settled / size;
}

template <std::size_t Dim>
std::vector<double> Orientation<Dim>::normals(const Body<Dim>& body, std::span<const double> v) const {
  std::vector<double> all(body.cell_count() * 2 * Dim, 0);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Matrix<Dim> mean = mean_in<Dim>(tensors, body.mesh.cells[cell]);
    if (trace(mean) == 0) continue;
    const auto [values, vectors] = Spectrum<Dim>(mean);
    const Vector<Dim>& normal = vectors[std::ranges::max_element(values) - values.begin()];
    const bool may_open = body.moments(cell, v).of_v() < 2 * broken_below;
    std::ranges::copy(normal, &all[2 * cell * Dim]);
    std::ranges::copy(may_open ? gap_direction(body.shapes[cell], body.mesh.corners(cell), normal) : normal,
                      &all[(2 * cell + 1) * Dim]);
  }
  return all;
}

template struct Orientation<2>;
template struct Orientation<3>;

}  // namespace amrc
