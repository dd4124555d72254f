# The core without Python, for the extension and for the sanitized tests.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Threads REQUIRED)

file(GLOB core_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*/*.cpp")
list(FILTER core_sources EXCLUDE REGEX "/python/[^/]*$")
add_library(ffddb_core STATIC ${core_sources})
set_target_properties(ffddb_core PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_include_directories(ffddb_core PUBLIC "${CMAKE_CURRENT_LIST_DIR}")
target_link_libraries(ffddb_core PUBLIC Threads::Threads)

# Fused multiply-adds are off because they would make scores differ between machines that share a
# database. Strict aliasing is off because the arena reuses blocks as other types.
target_compile_options(ffddb_core PUBLIC -ffp-contract=off -fno-strict-aliasing
                       -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                       $<$<BOOL:${FFDDB_WARNINGS_ARE_ERRORS}>:-Werror>)
