cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(IDNGATE_URL)
  include(FetchContent)
  FetchContent_Declare(idngate GIT_REPOSITORY ${IDNGATE_URL} GIT_TAG main)
  FetchContent_MakeAvailable(idngate)
else()
  find_package(idngate 1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE idngate::core)
