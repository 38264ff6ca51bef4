find_package(Boost 1.81 CONFIG REQUIRED)
find_package(CLI11 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB embedded CONFIGURE_DEPENDS web/*.html web/*.css web/*.js web/page/*.js web/openapi.json epp/dialects.json
  store/migrations/*/*.sql guard/*/*.sql)
set(embedder ${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake)
add_custom_command(OUTPUT embedded.cpp DEPENDS ${embedded} ${embedder} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp -DBASE=${CMAKE_CURRENT_SOURCE_DIR} "-DFILES=${embedded}" -P ${embedder})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(idngate_service STATIC ${sources} embedded.cpp)
target_include_directories(idngate_service PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(idngate_service
  PUBLIC idngate::core Threads::Threads
  PRIVATE Boost::headers CLI11::CLI11 ICU::uc nlohmann_json::nlohmann_json OpenSSL::SSL PostgreSQL::PostgreSQL
          spdlog::spdlog SQLite::SQLite3)

file(RELATIVE_PATH installed_policies ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/idngate/policies)
file(RELATIVE_PATH source_policies ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/policies)
set_property(SOURCE cli/inputs.cpp PROPERTY COMPILE_DEFINITIONS
  IDNGATE_INSTALLED_POLICIES="${installed_policies}" IDNGATE_SOURCE_POLICIES="${source_policies}")
set_property(SOURCE cli/command_line.cpp api/status_routes.cpp PROPERTY COMPILE_DEFINITIONS
  IDNGATE_VERSION="${PROJECT_VERSION}")

add_executable(idngate cli/main.cpp)
target_link_libraries(idngate PRIVATE idngate_service)
add_custom_command(TARGET idngate POST_BUILD COMMAND idngate schema > ${PROJECT_BINARY_DIR}/zone.schema.json)

# The OpenAPI document is longer than the 64 kB that the standard promises for a literal. GCC and Clang have no limit.
set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp APPEND PROPERTY COMPILE_OPTIONS -Wno-overlength-strings)
