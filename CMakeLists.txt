cmake_minimum_required(VERSION 3.25)
project(idngate VERSION 1.2.0 LANGUAGES CXX
  DESCRIPTION "Decides whether an internationalized domain name may be registered")

option(IDNGATE_BUILD_PROGRAM "Build the idngate program, and not only the library" ${PROJECT_IS_TOP_LEVEL})
option(IDNGATE_BUILD_TESTS "Build the tests and benchmarks" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Flags.cmake)
endif()

include(GNUInstallDirs)

add_subdirectory(core)
if(IDNGATE_BUILD_PROGRAM)
  add_subdirectory(service)
endif()
if(IDNGATE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/Unity.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
