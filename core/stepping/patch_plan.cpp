#include "stepping/patch_plan.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "mesh/neighbourhood.hpp"

namespace amrc {
namespace {

// The flanks of a crack follow the fading stress for ever, by amounts that carry no load. A node may stay frozen until
// it is this far from where a sweep would put it.
constexpr double frozen_drift = 0.01;

// While one crack runs, a tip that moves by this much in a sweep may be about to run too, and must not be held back.
constexpr double running_drift = frozen_drift / 4;

// In units of eps. A tip may travel a little past the default window, so that the patch moves when the mesh does.
constexpr double tip_range = 4.2;

// The patch is swept on one rank, so it must be small beside each rank's part of the body.
constexpr double largest_fraction = 0.5;
constexpr int cells_per_tip = 4;  // with fewer in the mesh, no patch can be that small
// In units of the nodes on a cut across the body: where the dense rim, or the seams between ranks, cost about as much
// as factoring all of it. A rim of few nodes is cheap on any mesh.
constexpr double longest_rim = 2.5;
constexpr double longest_seams = 6;
constexpr double few_nodes = 200;
constexpr double mumps_ranks = 4;  // MUMPS needs about that many to catch up with our factorisation on one

template <std::size_t Dim>
bool is_cheap(const Mesh<Dim>& mesh, const PatchPlan& plan, const std::vector<std::uint8_t>& in_patch) {
  std::size_t rim_nodes = 0;
  std::size_t seam_nodes = 0;
  for (std::size_t node = 0; node < in_patch.size(); ++node) {
    rim_nodes += in_patch[node] & plan.frozen[node] & mesh.halo.owned[node];
    seam_nodes += 1 - mesh.halo.owned[node];
  }
  const Communicator& comm = mesh.comm();
  const auto total = [&](std::size_t count) { return static_cast<double>(comm.count(count)); };
  const double cells = total(mesh.cells.size());
  const double fraction = total(std::ranges::count(plan.cells, 1)) / cells;
  // Factoring the body costs about as much as a dense matrix on a cut or two across it. The rim is dense in each sweep,
  // the seams only when the patch moves.
  const double cut = std::pow(cells, 1 - 1.0 / Dim);
  const double helpers = std::max(1.0, comm.size() / mumps_ranks);
  return fraction * helpers < largest_fraction &&
         total(rim_nodes) < std::max(longest_rim * cut / std::cbrt(helpers), few_nodes) &&
         total(seam_nodes) < longest_seams * cut;
}

template <std::size_t Dim>
Neighbourhood<Dim> around_nodes(const Mesh<Dim>& mesh, std::vector<int> nodes) {
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  std::vector<Vector<Dim>> points(nodes.size());
  std::ranges::transform(nodes, points.begin(), [&](int node) { return mesh.points[node]; });
  return Neighbourhood<Dim>(mesh.comm().all_gather(points));
}

/// Seeding with nodes makes sure that even a large cell is taken whole, with its neighbours.
template <std::size_t Dim>
Neighbourhood<Dim> around_cells(const Mesh<Dim>& mesh, const std::vector<int>& cells) {
  std::vector<int> nodes;
  for (const int cell : cells) nodes.insert(nodes.end(), mesh.cells[cell].begin(), mesh.cells[cell].end());
  return around_nodes(mesh, std::move(nodes));
}

}  // namespace

template <std::size_t Dim>
Hotspots<Dim>::Hotspots(const Indicator<Dim>& indicator, const std::vector<double>& drift) {
  for (int cell = 0; cell < static_cast<int>(indicator.body.cell_count()); ++cell)
    if (indicator.is_tip(cell)) tips.push_back(cell);
  for (const int cell : tips)
    if (std::ranges::min(at_nodes(drift, indicator.body.mesh.cells[cell])) < -running_drift) running.push_back(cell);
  for (int node = 0; node < static_cast<int>(drift.size()); ++node) {
    if (std::abs(drift[node]) > frozen_drift / 2) drifting.push_back(node);
    if (std::abs(drift[node]) > frozen_drift) restless.push_back(node);
  }
}

template <std::size_t Dim>
bool Hotspots<Dim>::reach_frozen(const Mesh<Dim>& mesh, const std::vector<std::uint8_t>& frozen) const {
  const auto is_frozen = [&](int node) { return frozen[node] != 0; };
  return mesh.comm().any(std::ranges::any_of(restless, is_frozen) || std::ranges::any_of(tips, [&](int cell) {
                           return std::ranges::any_of(mesh.cells[cell], is_frozen);
                         }));
}

template <std::size_t Dim>
void Hotspots<Dim>::include(const Hotspots& earlier) {
  tips.insert(tips.end(), earlier.tips.begin(), earlier.tips.end());
  drifting.insert(drifting.end(), earlier.drifting.begin(), earlier.drifting.end());
}

template <std::size_t Dim>
bool Hotspots<Dim>::keep_running(const Body<Dim>& body) {
  const Mesh<Dim>& mesh = body.mesh;
  const Communicator& comm = mesh.comm();
  if (!comm.any(!running.empty())) return false;
  // A tip that would touch the patch is taken too, and then its own neighbours.
  const double reach = (tip_range + body.profile.half_width + oversize) * body.length;
  while (true) {
    const Neighbourhood<Dim> near = around_cells(mesh, running);
    const auto is_near = [&](int node) { return near.reaches(mesh.points[node], reach); };
    const std::size_t before = std::exchange(running, {}).size();
    std::ranges::copy_if(tips, std::back_inserter(running),
                         [&](int cell) { return std::ranges::any_of(mesh.cells[cell], is_near); });
    if (comm.any(running.size() > before)) continue;
    std::erase_if(drifting, std::not_fn(is_near));
    tips = running;
    return true;
  }
}

template <std::size_t Dim>
std::optional<PatchPlan> plan_patch(const Body<Dim>& body, const Hotspots<Dim>& hotspots) {
  const Mesh<Dim>& mesh = body.mesh;
  const Communicator& comm = mesh.comm();
  if (cells_per_tip * comm.count(hotspots.tips.size()) > comm.count(body.cell_count())) return std::nullopt;

  const Neighbourhood<Dim> tips = around_cells(mesh, hotspots.tips);
  const Neighbourhood<Dim> drifting = around_nodes(mesh, hotspots.drifting);

  const double length = body.length;
  using enum Zone;
  std::vector<Zone> zones(body.node_count(), outside);
  for (std::size_t node = 0; node < zones.size(); ++node) {
    const Vector<Dim>& point = mesh.points[node];
    if (tips.reaches(point, (tip_range + body.profile.half_width) * length)) {
      zones[node] = tips.reaches(point, tip_range * length) ? core : rim;
    } else if (drifting.reaches(point, body.profile.half_width * length)) {
      zones[node] = rim;
    }
  }

  std::vector<Zone> cell_zones(body.cell_count(), outside);
  std::vector<std::uint8_t> in_patch(body.node_count());
  for (const int cell : hotspots.constrained) cell_zones[cell] = rim;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const auto [lowest, highest] = std::ranges::minmax(at_nodes(zones, mesh.cells[cell]));
    if (std::max(highest, cell_zones[cell]) == outside) continue;
    cell_zones[cell] = std::max(lowest, rim);
    for (const int node : mesh.cells[cell]) in_patch[node] = 1;
  }
  mesh.halo.unite(in_patch);
  PatchPlan plan(mesh, std::move(cell_zones));
  if (!is_cheap(mesh, plan, in_patch)) return std::nullopt;
  return plan;
}

template struct Hotspots<2>;
template struct Hotspots<3>;
template std::optional<PatchPlan> plan_patch(const Body<2>&, const Hotspots<2>&);
template std::optional<PatchPlan> plan_patch(const Body<3>&, const Hotspots<3>&);

}  // namespace amrc
