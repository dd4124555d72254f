cmake_minimum_required(VERSION 3.18...3.30)
project(ffddb_core_tests LANGUAGES CXX)

set(SANITIZERS "address,undefined,float-cast-overflow" CACHE STRING "What to pass to -fsanitize")
set(FFDDB_WARNINGS_ARE_ERRORS ON)
add_compile_options(-O1 -g1 -fsanitize=${SANITIZERS} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=${SANITIZERS})

include(../../ffddb/cpp/core.cmake)
add_executable(core_tests main.cpp)
target_link_libraries(core_tests PRIVATE ffddb_core)
