cmake_minimum_required(VERSION 3.18...3.30)
project(ffddb_core_tests LANGUAGES CXX)

set(SANITIZERS "address,undefined,float-cast-overflow" CACHE STRING "What to pass to -fsanitize")
set(FFDDB_WARNINGS_ARE_ERRORS ON)
# The build takes far longer than the run, so it is not optimized, and takes many files at once.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
add_compile_options(-O0 -g1 -fsanitize=${SANITIZERS} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=${SANITIZERS})

include(../../ffddb/cpp/core.cmake)
add_executable(core_tests main.cpp)
target_link_libraries(core_tests PRIVATE ffddb_core)
