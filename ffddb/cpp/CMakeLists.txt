cmake_minimum_required(VERSION 3.18...3.30)
project(ffddb LANGUAGES NONE)

option(FFDDB_WARNINGS_ARE_ERRORS "Fail the build on any warning" OFF)

# Without the core the package still installs, and runs on its Python engine. That happens when the
# user asks for it, or when there is no compiler that can build even an empty program.
set(no_core "$ENV{FFDDB_NO_CORE}")
if(NOT no_core)
  include(CheckLanguage)
  check_language(CXX)
endif()
if(no_core OR NOT CMAKE_CXX_COMPILER OR WIN32)
  message(WARNING "The C++ core is not built, so ffddb will run on the slow engine ffd-python.")
  unset(CMAKE_CXX_COMPILER CACHE)
  install(CODE "")
  return()
endif()
enable_language(CXX)

# Any other failure stops the install, so that nobody gets the slow engine by accident.
string(CONCAT advice "To install ffddb without its C++ core, on the much slower Python engine, "
                     "set FFDDB_NO_CORE=1 in the environment and run pip again.")

if("cxx_std_20" IN_LIST CMAKE_CXX_COMPILE_FEATURES)
  include(CheckIncludeFileCXX)
  set(CMAKE_CXX_STANDARD 20)
  check_include_file_cxx(ranges HAS_CXX_20)
endif()
if(NOT HAS_CXX_20)
  unset(HAS_CXX_20 CACHE)
  message(FATAL_ERROR "The compiler ${CMAKE_CXX_COMPILER} does not support C++20.\n${advice}")
endif()

find_package(Threads)
find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(NOT Threads_FOUND OR NOT Python_FOUND)
  message(FATAL_ERROR "The core needs POSIX threads and Python's headers (python3-dev).\n${advice}")
endif()

# The compiler and the linker run through this script, which prints the advice after their errors.
set(launcher "${CMAKE_CURRENT_BINARY_DIR}/advise_on_failure.sh")
file(WRITE "${launcher}" "\"$@\" || { echo '${advice}' >&2; exit 1; }\n")
list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER sh "${launcher}")
list(PREPEND CMAKE_CXX_LINKER_LAUNCHER sh "${launcher}")

include(core.cmake)
find_package(nanobind CONFIG REQUIRED)
file(GLOB binding_sources CONFIGURE_DEPENDS python/*.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS NOMINSIZE ${binding_sources})
target_link_libraries(_core PRIVATE ffddb_core)
install(TARGETS _core LIBRARY DESTINATION ffddb)
