# Compiles the files of each folder as one, so that their headers are read once. That is most of what the compiler and
# clang-tidy spend their time on.
foreach(target idngate_core idngate_service idngate_tests)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    # GCC would take each joined file for a header, and warn of the lambdas in its coroutines.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "^/")
    list(FILTER sources EXCLUDE REGEX "/main.cpp$")
    foreach(source IN LISTS sources)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP ${group})
    endforeach()
  endif()
endforeach()
