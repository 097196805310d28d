add_library(amrc_client STATIC cpp/client.cpp cpp/connection.cpp cpp/download.cpp cpp/uploads.cpp)
add_library(amrc::client ALIAS amrc_client)
target_include_directories(amrc_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/cpp>)
target_compile_features(amrc_client PUBLIC cxx_std_20)
target_link_libraries(amrc_client PUBLIC amrc_proto PRIVATE amrc_rpc)

# The examples are compiled in, so that `amrc examples` works wherever the program is.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${examples})
foreach(example ${examples})
  get_filename_component(name ${example} NAME_WE)
  file(READ ${example} text)
  string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT examples.inc CONTENT "@entries@" @ONLY)

find_package(CLI11 REQUIRED)
add_executable(amrc
  cli/drawing.cpp cli/findings.cpp cli/init.cpp
  cli/interrupts.cpp cli/job_commands.cpp cli/local_commands.cpp cli/main.cpp cli/private_daemon.cpp cli/progress.cpp
  cli/report.cpp cli/run.cpp cli/study.cpp cli/study_file.cpp cli/study_table.cpp cli/verify.cpp cli/verify_run.cpp)
target_include_directories(amrc PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(amrc PRIVATE -O1) # it only waits for the daemon
target_link_libraries(amrc PRIVATE amrc_client amrc_rpc CLI11::CLI11)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/amrc)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/plot ${PROJECT_BINARY_DIR}/share/amrc/plot SYMBOLIC)

find_library(GMSH_LIBRARY gmsh)
if(GMSH_LIBRARY)
  add_executable(amrc-mesher mesher/main.cpp mesher/solids.cpp mesher/units.cpp)
  target_link_libraries(amrc-mesher PRIVATE amrc_support ${GMSH_LIBRARY})
  add_dependencies(amrc amrc-mesher)
else()
  message(WARNING "Without Gmsh's library, this client will not mesh geometry.")
endif()

if(AMRC_SERVER)
  add_subdirectory(web)
endif()
