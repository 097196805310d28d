#include "physics/orientation.hpp"

#include <bit>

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

/// In a cell that overhangs, lifting the upper nodes compresses it along the normal. It would hold an open crack shut.
template <std::size_t Dim>
bool overhangs(const Shape<Dim>& shape, const Corners<Dim>& corners, const Vector<Dim>& normal) {
  std::array<Vector<2>, Dim + 1> nodes{};  // the height, and the strain per lift
  double largest = 0;
  for (std::size_t a = 0; a <= Dim; ++a) {
    nodes[a] = {dot(corners[a], normal), dot(shape.gradients[a], normal)};
    largest = std::max(largest, std::abs(nodes[a][1]));
  }
  std::ranges::sort(nodes, std::greater());
  double strain = 0;
  return std::ranges::any_of(nodes, [&](const Vector<2>& node) {
    strain += node[1];
    return strain < -0.02 * largest;
  });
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
  tensors = smooth(body.mesh, 1, [&](std::size_t cell) {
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
std::vector<double> Orientation<Dim>::normals(const Body<Dim>& body) const {
  std::vector<double> all(body.cell_count() * Dim, 0);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const Matrix<Dim> mean = mean_in<Dim>(tensors, body.mesh.cells[cell]);
    if (trace(mean) == 0) continue;
    const auto [values, vectors] = Spectrum<Dim>(mean);
    const Vector<Dim>& normal = vectors[std::ranges::max_element(values) - values.begin()];
    if (!overhangs(body.shapes[cell], body.mesh.corners(cell), normal)) std::ranges::copy(normal, &all[cell * Dim]);
  }
  return all;
}

template struct Orientation<2>;
template struct Orientation<3>;

}  // namespace amrc
