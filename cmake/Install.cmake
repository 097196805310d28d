# What `cmake --install` puts where, and the Debian packages that `cpack` makes of it: one for each component.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/amrc)

# install_part(PART LIBRARY...) makes a component for find_package.
function(install_part part)
  foreach(name ${ARGN})
    set_target_properties(amrc_${name} PROPERTIES EXPORT_NAME ${name})
    install(TARGETS amrc_${name} EXPORT amrc-${part}-targets COMPONENT ${part}-dev
      ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/amrc INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  endforeach()
  install(EXPORT amrc-${part}-targets NAMESPACE amrc:: DESTINATION ${package_folder} COMPONENT ${part}-dev)
  install(FILES cmake/amrc-${part}-dependencies.cmake DESTINATION ${package_folder} COMPONENT ${part}-dev)
endfunction()

# The Debian package amrc-COMPONENT, which depends on the shared libraries that it uses, and on DEPENDS.
macro(describe_package component description depends recommends)
  string(TOUPPER ${component} upper)
  set(CPACK_DEBIAN_${upper}_DESCRIPTION "${description}")
  set(CPACK_DEBIAN_${upper}_PACKAGE_DEPENDS "${depends}")
  set(CPACK_DEBIAN_${upper}_PACKAGE_RECOMMENDS "${recommends}")
  install(FILES LICENSE DESTINATION share/doc/amrc-${component} RENAME copyright COMPONENT ${component})
endmacro()

# The programs find their files at ../share/amrc.
install(TARGETS amrc COMPONENT client)
install(DIRECTORY client/plot examples DESTINATION share/amrc COMPONENT client PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/amrc COMPONENT client)
install(FILES deploy/completion.bash DESTINATION share/bash-completion/completions RENAME amrc COMPONENT client)
describe_package(client "The command line, amrc" "" "amrc-mesher, python3-matplotlib")

install_part(client client proto rpc support input)
write_basic_package_version_file(amrc-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/amrc-config.cmake ${PROJECT_BINARY_DIR}/amrc-config-version.cmake
  DESTINATION ${package_folder} COMPONENT client-dev)
install(FILES client/cpp/amrc/client.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/amrc COMPONENT client-dev)
install(DIRECTORY proto/amrc/v1 ${PROJECT_BINARY_DIR}/proto/amrc/v1
  DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/amrc COMPONENT client-dev PATTERN *.cc EXCLUDE)
describe_package(client-dev "The C++ client, amrc::client" "libfmt-dev, libgrpc++-dev, libmuparser-dev, \
libprotobuf-dev, libssl-dev, libtomlplusplus-dev, nlohmann-json3-dev, protobuf-compiler-grpc, zlib1g-dev" "")

if(TARGET amrc-mesher)
  install(TARGETS amrc-mesher COMPONENT mesher)
  describe_package(mesher "Meshes a case's geometry for a client, by Gmsh" "" "")
endif()

if(AMRC_SERVER)
  install(TARGETS amrcd amrc-inspect amrc-worker COMPONENT server)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/share/amrc/dashboard DESTINATION share/amrc COMPONENT server OPTIONAL)
  install(FILES deploy/amrcd.service DESTINATION lib/systemd/system COMPONENT server)
  install(FILES deploy/completion.bash DESTINATION share/bash-completion/completions RENAME amrcd COMPONENT server)
  describe_package(server "The daemon, its solver and its dashboard" "openmpi-bin, libopenblas0-pthread" "amrc-client")

  install_part(core core stepping adapt physics processes fem linear problem readers formats shapes mesh parallel model)
  install(FILES core/amrc/solver.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/amrc COMPONENT core-dev)
  describe_package(core-dev "The solver as a library, amrc::core" "amrc-client-dev (= ${PROJECT_VERSION}), libcgal-dev, \
libhdf5-dev, libnanoflann-dev, libnetcdf-dev, libopenblas-dev, libpetsc-real-dev, libpng-dev, libpugixml-dev, libtbb-dev, libvtk9-dev, pkg-config" "")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The AMRC project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
