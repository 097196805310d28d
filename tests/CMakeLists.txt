find_package(GTest REQUIRED)
include(GoogleTest)

# Tests spend their time in the libraries, so compiling them quickly matters more than optimising them.
add_compile_options(-O1)
add_compile_definitions(AMRC_SOURCE_DIR="${PROJECT_SOURCE_DIR}" AMRC_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

amrc_library(test_cases SOURCES support/cases.cpp PUBLIC amrc_support GTest::gtest GTest::gmock)
amrc_library(test_core SOURCES support/meshes.cpp support/simulate.cpp PUBLIC amrc_test_cases amrc_readers amrc_stepping)

add_executable(core_tests
  core/adapt/severing_test.cpp core/fem/elasticity_test.cpp core/input/case_test.cpp core/linear/multifrontal_test.cpp
  core/shapes/shapes_test.cpp core/model/fracture_test.cpp
  core/model/general_surface_test.cpp core/problem/material_fields_test.cpp core/stepping/anisotropy_test.cpp
  core/fem/stress_intensity_test.cpp core/output/findings_test.cpp
  core/physics/phase_field_test.cpp core/problem/problem_test.cpp core/stepping/fracture_test.cpp
  core/model/hyperelasticity_test.cpp core/physics/conduction_test.cpp core/physics/finite_strain_test.cpp
  core/physics/load_path_test.cpp core/physics/finite_tangent_test.cpp
  core/physics/momentum_test.cpp core/physics/explicit_motion_test.cpp core/stepping/schedule_test.cpp core/model/compression_test.cpp
  core/physics/axisymmetry_test.cpp core/stepping/closure_test.cpp core/stepping/fatigue_test.cpp
  core/stepping/step_control_test.cpp core/stepping/examples_test.cpp core/physics/equilibrium_test.cpp
  core/linear/recalled_map_test.cpp core/stepping/krylov_test.cpp core/model/mohr_coulomb_test.cpp
  core/adapt/accuracy_test.cpp core/model/exact_force_test.cpp core/stepping/critic_test.cpp
  core/model/metal_test.cpp core/physics/plasticity_test.cpp
  core/physics/supports_test.cpp core/stepping/control_test.cpp core/model/cohesive_test.cpp
  core/physics/crack_fluid_test.cpp core/physics/cone_test.cpp core/mesh/revised_dissection_test.cpp
  core/stepping/failure_load_test.cpp core/fem/loads_test.cpp)
target_link_libraries(core_tests PRIVATE amrc_test_core amrc_output GTest::gtest_main PNG::PNG)
target_precompile_headers(core_tests PRIVATE <gmock/gmock.h> support/simulate.hpp support/meshes.hpp)
set_target_properties(core_tests PROPERTIES UNITY_BUILD OFF) # its sources name their cases alike
gtest_discover_tests(core_tests PROPERTIES TIMEOUT 300 ENVIRONMENT OPENBLAS_NUM_THREADS=1 DISCOVERY_MODE PRE_TEST)

add_executable(parallel_tests core/mesh/bisection_test.cpp core/stepping/ranks_test.cpp core/stepping/solid_test.cpp
  core/physics/wave_equilibrium_test.cpp core/stepping/patch_test.cpp core/stepping/monitor_test.cpp core/linear/multigrid_test.cpp
  support/mpi_main.cpp)
target_link_libraries(parallel_tests PRIVATE amrc_test_core)
foreach(ranks 1 2 3)
  add_test(NAME Ranks.${ranks}
    COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} --oversubscribe --bind-to none $<TARGET_FILE:parallel_tests>)
  set_tests_properties(Ranks.${ranks} PROPERTIES PROCESSORS ${ranks} TIMEOUT 900 ENVIRONMENT
    "OPENBLAS_NUM_THREADS=1;OMPI_MCA_mpi_yield_when_idle=1;OMPI_MCA_pml=ob1;OMPI_MCA_btl=self,vader;\
OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
endforeach()

include(server/sources.cmake)
include(readers/sources.cmake)

# The test Install builds these against an installation. Here they are only described, for clang-tidy.
add_library(consumer OBJECT EXCLUDE_FROM_ALL install/consumer/embedded.cpp install/consumer/remote.cpp)
target_link_libraries(consumer PRIVATE amrc::client amrc::core)
set_target_properties(consumer PROPERTIES UNITY_BUILD OFF)

# add_script_test(NAME COMMAND...) runs from the top of the checkout, and finds the programs on the PATH.
function(add_script_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES PROCESSORS 2 TIMEOUT 400
    ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin;AMRC_SERVER=unset:")
endfunction()
add_script_test(Python /usr/bin/python3 -m pytest -q -p no:cacheprovider tests/python)
add_script_test(Service /usr/bin/python3 -m pytest -q -p no:cacheprovider
  tests/server/commands_test.py tests/server/faults_test.py tests/server/ranks_test.py)
add_script_test(Cluster tests/server/with-slurm /usr/bin/python3 -m pytest -q -p no:cacheprovider
  tests/server/cluster_test.py)
add_script_test(Install tests/install/run ${PROJECT_BINARY_DIR})
if(AMRC_DASHBOARD)
  file(GLOB browser_tests CONFIGURE_DEPENDS web/*_test.mjs)
  add_script_test(Browser ${NODE} --test --test-concurrency=2 --test-reporter=spec ${browser_tests})
  set_tests_properties(Browser PROPERTIES TIMEOUT 1200)
endif()

# The public surface of each release. Its calls of the C++ headers pass by compiling.
file(GLOB surface_calls CONFIGURE_DEPENDS surface/records/*/calls.cpp)
add_library(surface_calls OBJECT ${surface_calls})
target_link_libraries(surface_calls PRIVATE amrc::client amrc::core)
set_target_properties(surface_calls PROPERTIES UNITY_BUILD OFF)
add_script_test(Surface /usr/bin/python3 -m tests.surface --programs ${PROJECT_BINARY_DIR}/bin)
