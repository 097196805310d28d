amrc_library(support SOURCES geometry.cpp inspection.cpp printable.cpp process.cpp scratch.cpp PUBLIC amrc_input)
target_include_directories(amrc_support PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_definitions(amrc_support PUBLIC AMRC_VERSION="${PROJECT_VERSION}")

amrc_library(rpc SOURCES digest.cpp rpc.cpp PUBLIC amrc_proto amrc_support PRIVATE OpenSSL::Crypto)
