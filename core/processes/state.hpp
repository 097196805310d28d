#pragma once

#include <map>
#include <memory>
#include <string>

#include "fem/conditions.hpp"
#include "fem/crack_fluid.hpp"
#include "fem/integrals.hpp"
#include "linear/dense.hpp"

namespace amrc {

/// A mesh of the whole body, with all that follows from the mesh alone. It never changes, so states can share it.
template <std::size_t Dim>
struct Discretisation {
  /// Collective.
  Discretisation(const Problem<Dim>& problem, Mesh<Dim> mesh, std::vector<std::uint8_t> coarsened_cells)
      : body(problem, std::move(mesh)),
        conditions(body),
        coarsened(std::move(coarsened_cells)),
        wake(body.cell_count()),
        total_cells(body.mesh.comm().count(body.cell_count())) {
    expects(coarsened.size() == problem.base.cells.size());
    for (std::size_t cell = 0; cell < wake.size(); ++cell)
      wake[cell] = coarsened[body.mesh.parents[cell]] != 0 && body.is_coarse(cell);
  }

  Body<Dim> body;
  Conditions<Dim> conditions;
  std::vector<std::uint8_t> coarsened;  ///< per base cell: whether it was ever coarsened with damage; true of own ones
  std::vector<std::uint8_t> wake;       ///< per cell: whether it is coarse, and in such a base cell
  std::int64_t total_cells;             ///< on all ranks
};

/// The solution at the end of a step, or on the way there. A copy is all that is needed to take a step back.
template <std::size_t Dim>
struct State {
  [[nodiscard]] const Body<Dim>& body() const { return discretisation->body; }
  [[nodiscard]] const Conditions<Dim>& conditions() const { return discretisation->conditions; }

  [[nodiscard]] Instant instant() const { return fields.instant(time); }

  /// The energy and the forces of the solution. Collective.
  [[nodiscard]] ElasticState elastic() const {
    Loading loading = conditions().loading(time, fields.unknowns);
    double in_fluids = 0;
    for (const Fluid<Dim>& fluid : body().problem.fluids) {
      auto [forces, compliance] = fluid_opening(body(), conditions().boundary(), fields, fluid.unknown);
      in_fluids += body().mesh.comm().sum(compliance) * std::pow(fields.unknowns[fluid.unknown], 2) / 2;
      body().space.nodes.halo.sum(forces, Dim);
      add_scaled(loading.force, fields.unknowns[fluid.unknown], forces);
    }
    ElasticState found =
        measure_elastic(body(), loading, fields, conditions().seats().held(loading.instant, fields.u()));
    found.energy += in_fluids;
    return found;
  }

  /// The sum of all increments, each taken on one mesh. The width of the coarse band is an artefact, so what happens in
  /// the wake is left out. Collective.
  [[nodiscard]] double fracture_energy() const {
    return energy_offset + amrc::fracture_energy(body(), fields.v(), discretisation->wake);
  }

  std::shared_ptr<const Discretisation<Dim>> discretisation{};
  Fields fields{};
  double time = 0;
  double skipped_time = 0;   ///< the part of `time` that processes have jumped over without steps
  double energy_offset = 0;  ///< the fracture energy less its integral on this mesh
  /// The processes' single numbers, which are the same on every rank. A key is the place in a checkpoint, as a JSON
  /// pointer.
  std::map<std::string, double> scalars{};
};

}  // namespace amrc
