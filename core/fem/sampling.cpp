#include "fem/sampling.hpp"

#include <limits>

#include "mesh/cell_boxes.hpp"

namespace amrc {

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
  const CellBoxes<Dim> boxes(mesh);
  std::vector<double> samples;
  for (std::size_t k = 0; k < probe.points.size(); ++k) {
    const auto children = std::ranges::equal_range(mesh.parents, probe.base_cells[k]);
    const std::size_t first = children.begin() - mesh.parents.begin();
    const std::size_t cell = children.empty() ? 0 : boxes.holder(first, first + children.size(), probe.points[k]);
    for (const Field& field : fields)
      for (std::size_t i = 0; i < field.components && !field.spec->probe_name.empty(); ++i) {
        double& value = samples.emplace_back(probe.base_cells[k] < 0 ? std::numeric_limits<double>::quiet_NaN() : 0);
        if (children.empty()) continue;  // another rank has the point
        const Vector<Dim + 1> weights = barycentric(mesh.corners(cell), probe.points[k]);
        for (std::size_t a = 0; a <= Dim; ++a)
          value += weights[a] *
                   field.values[(field.spec->site == Site::node ? mesh.cells[cell][a] : cell) * field.components + i];
      }
  }
  mesh.comm().sum(samples);
  return samples;
}

template std::vector<double> sample(const Mesh<2>&, const Probe<2>&, const Fields&);
template std::vector<double> sample(const Mesh<3>&, const Probe<3>&, const Fields&);

}  // namespace amrc
