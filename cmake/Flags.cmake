# How this project is compiled when it is not part of another one.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

option(IDNGATE_WERROR "Treat compiler warnings as errors" OFF)
set(IDNGATE_SANITIZE "" CACHE STRING "What to pass to -fsanitize=")

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# Aggregates here rely on their default member values, which the last flag would have each use repeat.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(IDNGATE_WERROR)
  add_compile_options(-Werror)
endif()

if(IDNGATE_SANITIZE)
  add_compile_options(-fsanitize=${IDNGATE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -O1 -g1)
  # Clang 14 cannot compile a coroutine with this one check of UBSan.
  add_compile_options($<$<CXX_COMPILER_ID:Clang>:-fno-sanitize=function>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${IDNGATE_SANITIZE})
else()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG -D_FORTIFY_SOURCE=2")
  add_compile_options(-fstack-protector-strong -fno-semantic-interposition)
  add_link_options(LINKER:-z,relro,-z,now)
endif()
