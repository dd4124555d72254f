cmake_minimum_required(VERSION 3.18...3.30)
project(ffddb LANGUAGES NONE)

option(FFDDB_WARNINGS_ARE_ERRORS "Fail the build on any warning" OFF)

# Without a compiler the package still installs, and runs on its Python engine. A compiler that
# fails is another matter, and stops the install.
include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER OR WIN32)
  message(WARNING "No usable C++ compiler was found: ffddb will run on the slow engine ffd-python.")
  unset(CMAKE_CXX_COMPILER CACHE)
  install(CODE "")
  return()
endif()
enable_language(CXX)

include(core.cmake)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS NOMINSIZE bindings.cpp)
target_link_libraries(_core PRIVATE ffddb_core)
install(TARGETS _core LIBRARY DESTINATION ffddb)
