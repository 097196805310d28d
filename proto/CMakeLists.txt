add_library(amrc_proto STATIC amrc/v1/events.proto amrc/v1/jobs.proto amrc/internal/worker_link.proto)
target_link_libraries(amrc_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)
target_include_directories(amrc_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_compile_options(amrc_proto PRIVATE -w -O2)
set_target_properties(amrc_proto PROPERTIES UNITY_BUILD OFF)
protobuf_generate(TARGET amrc_proto LANGUAGE cpp)
protobuf_generate(TARGET amrc_proto LANGUAGE grpc GENERATE_EXTENSIONS .grpc.pb.h .grpc.pb.cc
  PLUGIN "protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>")
