find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(CLI11 REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)

add_executable(amrc-inspect inspect/main.cpp inspect/preview.cpp inspect/salvage.cpp)
target_link_libraries(amrc-inspect PRIVATE amrc_problem amrc_readers amrc_support)

amrc_library(job_files SOURCES checkpoint.cpp handover.cpp PUBLIC amrc_support PRIVATE ZLIB::ZLIB)

add_executable(amrc-worker
  worker/checkpointer.cpp worker/events.cpp worker/guards.cpp worker/link.cpp worker/main.cpp worker/run.cpp
  worker/snapshot_writer.cpp)
target_link_libraries(amrc-worker PRIVATE amrc_job_files amrc_output amrc_readers amrc_rpc spdlog::spdlog)

add_executable(amrcd
  daemon/access.cpp daemon/admission.cpp daemon/data_folder.cpp daemon/database.cpp daemon/ending.cpp
  daemon/http/calls.cpp daemon/http/server.cpp daemon/http/upload.cpp daemon/http/views.cpp
  daemon/job_service.cpp daemon/link_service.cpp daemon/listener.cpp daemon/local_launcher.cpp daemon/main.cpp
  daemon/metrics.cpp daemon/scheduler.cpp daemon/server.cpp daemon/slurm_launcher.cpp daemon/store.cpp
  daemon/streams.cpp daemon/fork.cpp
  daemon/delivery.cpp daemon/http/catalogue.cpp daemon/http/course.cpp)
target_compile_options(amrcd PRIVATE -O1) # it spends its time in gRPC and SQLite
target_link_libraries(amrcd PRIVATE
  amrc_job_files amrc_rpc CLI11::CLI11 gRPC::grpc++_reflection PkgConfig::HTTPLIB spdlog::spdlog SQLite::SQLite3)
add_dependencies(amrcd amrc-inspect amrc-worker)
