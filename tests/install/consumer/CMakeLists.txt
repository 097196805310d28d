cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(amrc 0.1 REQUIRED)
add_executable(remote remote.cpp)
target_link_libraries(remote PRIVATE amrc::client)

find_package(amrc QUIET COMPONENTS core)
if(amrc_FOUND)
  add_executable(embedded embedded.cpp)
  target_link_libraries(embedded PRIVATE amrc::core)
endif()
