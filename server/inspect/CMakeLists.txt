add_executable(amrc-inspect main.cpp)
target_link_libraries(amrc-inspect PRIVATE amrc_problem amrc_readers amrc_support)
