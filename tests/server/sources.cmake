amrc_library(test_service SOURCES support/daemon.cpp PUBLIC amrc_test_cases amrc_client amrc_rpc)
add_dependencies(amrc_test_service amrc amrcd)

add_executable(service_tests
  client/cli_test.cpp server/api_test.cpp server/daemon_test.cpp server/jobs_test.cpp server/results_test.cpp)
target_link_libraries(service_tests PRIVATE
  amrc_test_service GTest::gtest_main VTK::CommonCore VTK::CommonDataModel VTK::IOXML)
gtest_discover_tests(service_tests PROPERTIES PROCESSORS 2 TIMEOUT 300 DISCOVERY_MODE PRE_TEST)
