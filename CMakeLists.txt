cmake_minimum_required(VERSION 3.25)
project(amrc VERSION 0.1.0 LANGUAGES C CXX)

option(AMRC_TESTS "Build the tests" OFF)

include(cmake/Settings.cmake)

add_subdirectory(core)
