# Each library uses only those above it.

amrc_library(input
  SOURCES input/bulk_data.cpp input/case_anisotropy.cpp input/criterion.cpp input/formula_text.cpp input/material_fields.cpp
          input/case.cpp input/case_conditions.cpp input/case_material.cpp input/case_model.cpp input/case_source.cpp
          input/case_shape.cpp input/coarse_start.cpp
          input/case_time.cpp input/deck.cpp input/document.cpp input/endless_key.cpp input/error.cpp
          input/expression.cpp input/keys.cpp input/case_metal.cpp input/metal_spec.cpp
          input/mesh_files.cpp input/resolve.cpp input/table_file.cpp input/text.cpp
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE tomlplusplus::tomlplusplus muparser::muparser ZLIB::ZLIB)

if(NOT AMRC_SERVER)
  return()
endif()

amrc_library(model
  SOURCES model/compression.cpp model/exact_delta.cpp model/hyperelasticity.cpp model/material.cpp
          model/general_force.cpp model/orthotropy.cpp model/surfaces/general_surface.cpp
          model/log_strain.cpp model/plasticity.cpp model/solids/metal.cpp
  PUBLIC amrc_input)

amrc_library(parallel SOURCES parallel/communicator.cpp parallel/threads.cpp PRIVATE MPI::MPI_CXX TBB::tbb)

amrc_library(mesh
  SOURCES mesh/base_mesh.cpp mesh/bisection.cpp mesh/dissection.cpp mesh/mesh.cpp mesh/migration.cpp
          mesh/neighbourhood.cpp mesh/revised_dissection.cpp mesh/subdivide.cpp mesh/submesh.cpp mesh/surroundings.cpp
  PUBLIC amrc_model amrc_parallel
  PRIVATE nanoflann::nanoflann)

amrc_library(shapes
  SOURCES shapes/curve.cpp shapes/cylinder.cpp shapes/delaunay.cpp shapes/extrude.cpp shapes/figure.cpp shapes/plate.cpp
          shapes/section.cpp shapes/shape.cpp
  PUBLIC amrc_mesh
  PRIVATE CGAL::CGAL)

amrc_library(formats
  SOURCES readers/abaqus.cpp readers/abaqus_generation.cpp readers/abaqus_scope.cpp readers/ansys.cpp readers/dolfin.cpp
          readers/element.cpp readers/exodus.cpp readers/gmsh.cpp readers/gmsh_writer.cpp readers/hdf5_file.cpp
          readers/labelled_mesh.cpp readers/med.cpp readers/medit.cpp readers/mesh_builder.cpp readers/nastran.cpp
          readers/unv.cpp readers/vtu.cpp readers/xdmf.cpp readers/xml_file.cpp
  PUBLIC amrc_mesh
  PRIVATE PkgConfig::HDF5_SERIAL PkgConfig::NETCDF_C pugixml::pugixml VTK::CommonCore VTK::CommonDataModel
          VTK::IOLegacy VTK::IOXML)
amrc_library(readers
  SOURCES readers/cell_field.cpp readers/choices.cpp readers/fit.cpp readers/load_mesh.cpp readers/picture.cpp
  PUBLIC amrc_formats amrc_shapes
  PRIVATE PNG::PNG)

amrc_library(problem
  SOURCES problem/boundary.cpp problem/crack.cpp problem/heat.cpp problem/layout.cpp problem/notches.cpp
          problem/constraints.cpp problem/dead_loads.cpp problem/restraint.cpp problem/rigid.cpp
          problem/smooth_surface.cpp problem/tool.cpp problem/vectors.cpp
          problem/group_choice.cpp problem/place.cpp problem/seeds.cpp
          problem/probe.cpp problem/problem.cpp problem/singularities.cpp problem/solver_choice.cpp problem/supports.cpp
          problem/time_grid.cpp problem/warnings.cpp
          problem/interfaces.cpp problem/local_materials.cpp problem/material_warnings.cpp
  PUBLIC amrc_shapes)

amrc_library(linear
  SOURCES linear/dense.cpp linear/elimination_tree.cpp linear/linear_solver.cpp linear/local_iteration.cpp
          linear/multifrontal.cpp linear/petsc.cpp linear/petsc_solver.cpp linear/petsc_system.cpp
          linear/recalled_map.cpp linear/aggregation.cpp linear/block_matrix.cpp linear/generations.cpp
          linear/hierarchy.cpp linear/interpolation.cpp linear/level.cpp linear/multigrid.cpp linear/node_graph.cpp
  PUBLIC amrc_mesh
  PRIVATE PkgConfig::PETSC MPI::MPI_CXX LAPACK::LAPACK)
set_source_files_properties(linear/block_matrix.cpp linear/dense.cpp linear/interpolation.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

amrc_library(fem
  SOURCES fem/body.cpp fem/conditions.cpp fem/facet_nodes.cpp fem/integrals.cpp fem/j_integral.cpp fem/loads.cpp
          fem/crack_fluid.cpp fem/dissipation.cpp fem/gauge.cpp fem/loading.cpp fem/seats.cpp
          fem/sampling.cpp fem/space.cpp fem/stress_intensity.cpp fem/yielding_springs.cpp
  PUBLIC amrc_linear amrc_problem)

amrc_library(physics
  SOURCES physics/closure_equilibrium.cpp physics/conduction.cpp physics/crack_closure.cpp physics/exterior.cpp
          physics/finite_equilibrium.cpp physics/finite_potential.cpp physics/finite_tangent.cpp
          physics/linear_equilibrium.cpp physics/linear_part.cpp physics/load_path.cpp physics/momentum.cpp
          physics/phase_field.cpp physics/relaxation.cpp physics/stiffness.cpp
          physics/bearing_solver.cpp physics/constrained_equilibrium.cpp physics/constraint_equations.cpp
          physics/contact.cpp physics/explicit_motion.cpp physics/interior_path.cpp
          physics/sweep_derivative.cpp physics/wave_equilibrium.cpp
          physics/plastic_balance.cpp physics/plastic_equilibrium.cpp
  PUBLIC amrc_fem)

amrc_library(processes
  SOURCES processes/crack_length.cpp processes/crack_normals.cpp processes/fatigue.cpp processes/heat.cpp
          processes/dissipation_control.cpp processes/fluid_spread.cpp
          processes/inertia.cpp processes/onset.cpp processes/plastic_flow.cpp
  PUBLIC amrc_physics)

amrc_library(adapt
  SOURCES adapt/contact_spots.cpp adapt/plastic_zone.cpp
          adapt/elastic_error.cpp adapt/grading.cpp adapt/remesher.cpp adapt/spots.cpp adapt/transfer.cpp
  PUBLIC amrc_fem)

amrc_library(stepping
  SOURCES stepping/acceleration.cpp stepping/anderson.cpp stepping/critic.cpp stepping/frame.cpp
          stepping/krylov.cpp stepping/measurements.cpp stepping/secant.cpp
          stepping/patch.cpp stepping/patch_plan.cpp stepping/saved_state.cpp stepping/simulation.cpp
          stepping/staggered.cpp stepping/state_transfer.cpp stepping/step_control.cpp stepping/step_solver.cpp
          stepping/constrained_cells.cpp stepping/workspace.cpp
  PUBLIC amrc_adapt amrc_processes)

amrc_library(output
  SOURCES output/crack_band.cpp output/crack_files.cpp output/crack_lines.cpp output/crack_sheet.cpp output/findings.cpp
          output/field_series.cpp output/history.cpp output/summary.cpp output/surface.cpp
  PUBLIC amrc_stepping
  PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOXML)
target_compile_definitions(amrc_output PRIVATE AMRC_VERSION="${PROJECT_VERSION}")

amrc_library(core SOURCES amrc/solver.cpp PRIVATE amrc_readers amrc_stepping)
add_library(amrc::core ALIAS amrc_core)
target_compile_features(amrc_core PUBLIC cxx_std_20)
