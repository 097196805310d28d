find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(CLI11 REQUIRED)

add_subdirectory(inspect)

add_executable(amrc-worker worker/link.cpp worker/main.cpp worker/run.cpp worker/snapshot_writer.cpp)
target_link_libraries(amrc-worker PRIVATE amrc_output amrc_readers amrc_rpc spdlog::spdlog)

add_executable(amrcd
  daemon/database.cpp daemon/job_service.cpp daemon/launch.cpp daemon/link_service.cpp daemon/listener.cpp
  daemon/main.cpp daemon/scheduler.cpp daemon/server.cpp daemon/store.cpp daemon/streams.cpp daemon/submission.cpp)
target_link_libraries(amrcd PRIVATE amrc_rpc CLI11::CLI11 spdlog::spdlog SQLite::SQLite3)
add_dependencies(amrcd amrc-inspect amrc-worker)
