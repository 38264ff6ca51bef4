find_package(doctest REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_library(LIBIDN idn REQUIRED)
find_library(LIBIDN2 idn2 REQUIRED)
set(peers ICU::uc ${LIBIDN} ${LIBIDN2})
set_property(SOURCE unit/support.cpp fuzz/targets.cpp PROPERTY COMPILE_DEFINITIONS
  IDNGATE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_library(idngate_fuzz_targets STATIC fuzz/targets.cpp)
target_link_libraries(idngate_fuzz_targets PUBLIC idngate_service nlohmann_json::nlohmann_json PkgConfig::IDNGATE_READERS)

# Its main is libFuzzer's, so without the sanitizers it is only compiled.
if(IDNGATE_SANITIZE MATCHES "fuzzer")
  add_executable(idngate_fuzz fuzz/main.cpp)
  target_link_options(idngate_fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(idngate_fuzz OBJECT fuzz/main.cpp)
endif()
target_link_libraries(idngate_fuzz PRIVATE idngate_fuzz_targets)

if(NOT IDNGATE_SANITIZE)
  add_executable(idngate_bench bench/engine.cpp)
  target_link_libraries(idngate_bench PRIVATE idngate_service ${peers})
endif()

add_library(idngate_example OBJECT consumer/main.cpp)
target_link_libraries(idngate_example PRIVATE idngate::core)

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(idngate_tests ${unit_sources})
target_link_libraries(idngate_tests PRIVATE idngate_fuzz_targets doctest::doctest ${peers})
target_compile_definitions(idngate_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# Optimizing the tests would take longer than it saves.
target_compile_options(idngate_tests PRIVATE -O0 -U_FORTIFY_SOURCE)

file(GLOB_RECURSE unit_tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS unit/*_test.cpp)
foreach(file IN LISTS unit_tests)
  string(REPLACE "_test.cpp" "" name ${file})
  add_test(NAME ${name} COMMAND idngate_tests --source-file=*${file})
  set_property(TEST ${name} PROPERTY FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

# Debian's Python, because that is the one with Debian's packages.
file(GLOB e2e_tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS e2e/*_test.py)
foreach(file IN LISTS e2e_tests)
  string(REPLACE "_test.py" "" name ${file})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${file}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900
    ENVIRONMENT "E2E_PROGRAM=$<TARGET_FILE:idngate>;E2E_SANITIZE=${IDNGATE_SANITIZE}")
endforeach()

# Each takes more than half a minute under ASan, so CI does not repeat them there.
set_property(TEST unit/core/table/random_tables e2e/import e2e/migration e2e/model e2e/planning e2e/policy_stage
  e2e/postgres e2e/reload e2e/round_trip e2e/store_truth e2e/zone_keys PROPERTY LABELS long)
