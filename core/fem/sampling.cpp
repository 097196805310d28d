#include "fem/sampling.hpp"

#include <limits>

#include "fem/material_points.hpp"
#include "mesh/cell_boxes.hpp"

namespace amrc {
namespace {

/// A field without a description is nodal.
template <std::size_t Dim>
double value_at(const Mesh<Dim>& mesh, std::size_t cell, const Vector<Dim>& point, const Field& field,
                std::size_t component) {
  if (field.spec != nullptr && field.spec->site == Site::cell) return field.values[cell * field.components + component];
  const Vector<Dim + 1> weights = barycentric(mesh.corners(cell), point);
  double value = 0;
  for (std::size_t a = 0; a <= Dim; ++a)
    value += weights[a] * field.values[mesh.cells[cell][a] * field.components + component];
  return value;
}

template <std::size_t Dim>
std::vector<double> sample_each(const Mesh<Dim>& mesh, const Probe<Dim>& probe,
                                const std::vector<const Field*>& fields) {
  const CellBoxes<Dim> boxes(mesh);
  std::vector<double> samples;
  for (std::size_t k = 0; k < probe.points.size(); ++k) {
    const auto children = std::ranges::equal_range(mesh.parents, probe.base_cells[k]);
    const std::size_t first = children.begin() - mesh.parents.begin();
    const std::size_t cell = children.empty() ? 0 : boxes.holder(first, first + children.size(), probe.points[k]);
    for (const Field* field : fields)
      for (std::size_t i = 0; i < field->components; ++i) {
        double& value = samples.emplace_back(probe.base_cells[k] < 0 ? std::numeric_limits<double>::quiet_NaN() : 0);
        if (children.empty()) continue;  // another rank has the point
        value = value_at(mesh, cell, probe.points[k], *field, i);
      }
  }
  mesh.comm().sum(samples);
  return samples;
}

}  // namespace

std::vector<std::string> probed_names(const Fields& fields) {
  std::vector<std::string> names;
  for (const Field& field : fields) {
    if (field.spec->probe_name.empty()) continue;
    expects(field.components <= (field.spec->site == Site::node ? 3 : 1));
    for (std::size_t i = 0; i < field.components; ++i)
      names.push_back(std::string(field.spec->probe_name) + (field.components > 1 ? std::string(1, "xyz"[i]) : ""));
  }
  return names;
}

template <std::size_t Dim>
std::vector<double> sample(const Mesh<Dim>& mesh, const Probe<Dim>& probe, const Fields& fields) {
  std::vector<const Field*> probed;
  for (const Field& field : fields)
    if (!field.spec->probe_name.empty()) probed.push_back(&field);
  return sample_each(mesh, probe, probed);
}

template <std::size_t Dim>
std::vector<double> sample(const Mesh<Dim>& mesh, const Probe<Dim>& probe, const Field& field) {
  return sample_each(mesh, probe, {&field});
}

std::vector<std::string> stress_names(std::size_t dimension) {
  std::vector<std::string> names = {"stress_xx", "stress_yy", "stress_zz", "stress_xy"};
  if (dimension == 3) names.insert(names.end(), {"stress_yz", "stress_xz"});
  return names;
}

template <std::size_t Dim>
Field nodal_stress(const Body<Dim>& body, const Fields& fields) {
  constexpr std::size_t components = 2 * Dim;
  Field stress{.components = components, .values = std::vector<double>(components * body.node_count(), 0)};
  std::vector<double> weights(body.node_count(), 0);
  const MaterialPoints<Dim> points(body, fields);
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const Vector<6> own = solid.true_stress(points[cell]).components();
    const double weight = body.geometry[cell].section();
    for (const int node : body.mesh.cells[cell]) {
      weights[node] += weight;
      for (std::size_t i = 0; i < components; ++i) stress.values[components * node + i] += weight * own[i];
    }
  });
  body.mesh.halo.sum(stress.values, components);
  body.mesh.halo.sum(weights, 1);
  for (std::size_t i = 0; i < stress.values.size(); ++i) stress.values[i] /= weights[i / components];
  return stress;
}

template std::vector<double> sample(const Mesh<2>&, const Probe<2>&, const Fields&);
template std::vector<double> sample(const Mesh<3>&, const Probe<3>&, const Fields&);
template std::vector<double> sample(const Mesh<2>&, const Probe<2>&, const Field&);
template std::vector<double> sample(const Mesh<3>&, const Probe<3>&, const Field&);
template Field nodal_stress(const Body<2>&, const Fields&);
template Field nodal_stress(const Body<3>&, const Fields&);

}  // namespace amrc
