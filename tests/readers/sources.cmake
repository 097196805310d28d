add_executable(reader_tests readers/expression_test.cpp readers/gmsh_reader_test.cpp readers/table_file_test.cpp)
target_link_libraries(reader_tests PRIVATE amrc_test_core GTest::gtest_main)
gtest_discover_tests(reader_tests PROPERTIES TIMEOUT 300 ENVIRONMENT OPENBLAS_NUM_THREADS=1 DISCOVERY_MODE PRE_TEST)

target_sources(service_tests PRIVATE readers/traps_test.cpp)

if(AMRC_FUZZ)
  foreach(parser case table gmsh abaqus xdmf dolfin unv nastran ansys medit)
    add_executable(fuzz_${parser} fuzz/parsers.cpp)
    target_compile_definitions(fuzz_${parser} PRIVATE AMRC_PARSER="${parser}")
    target_link_libraries(fuzz_${parser} PRIVATE amrc_formats -fsanitize=fuzzer)
  endforeach()
else() # only so that it keeps compiling
  amrc_library(fuzz SOURCES fuzz/parsers.cpp PRIVATE amrc_formats)
  target_compile_definitions(amrc_fuzz PRIVATE AMRC_PARSER="case")
endif()
