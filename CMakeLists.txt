cmake_minimum_required(VERSION 3.25)
project(amrc VERSION 0.1.0 LANGUAGES C CXX)

option(AMRC_TESTS "Build the tests" OFF)
option(AMRC_FUZZ "Build the tests' libFuzzer targets, with Clang; see tests/fuzz/run" OFF)

include(cmake/Settings.cmake)

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(support)
add_subdirectory(server)
add_subdirectory(client)
if(AMRC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
