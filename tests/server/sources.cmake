pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
amrc_library(test_service SOURCES support/daemon.cpp PUBLIC amrc_test_cases amrc_client amrc_rpc)
add_dependencies(amrc_test_service amrc amrcd)

add_executable(service_tests
  client/cli_test.cpp client/mistakes_test.cpp client/verify_test.cpp readers/formats_test.cpp
  server/access_test.cpp server/api_test.cpp server/checkpoint_test.cpp server/daemon_test.cpp
  server/jobs_test.cpp server/limits_test.cpp server/open_step_test.cpp server/recovery_test.cpp
  server/results_test.cpp server/slurm_test.cpp)
target_link_libraries(service_tests PRIVATE
  amrc_test_service GTest::gtest_main PkgConfig::HTTPLIB VTK::CommonCore VTK::CommonDataModel VTK::IOXML)
gtest_discover_tests(service_tests TEST_FILTER -Slurm.* PROPERTIES PROCESSORS 2 TIMEOUT 300 DISCOVERY_MODE PRE_TEST)

add_test(NAME Slurm COMMAND ${CMAKE_CURRENT_LIST_DIR}/with-slurm $<TARGET_FILE:service_tests> --gtest_filter=Slurm.*)
set_tests_properties(Slurm PROPERTIES PROCESSORS 2 TIMEOUT 300)

add_executable(load_benchmark benchmarks/load.cpp)
target_link_libraries(load_benchmark PRIVATE amrc_test_service GTest::gtest_main)
