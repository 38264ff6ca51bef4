# cmake -DOUTPUT=embedded.cpp -DBASE=service -DFILES="a;b" -P EmbedFiles.cmake

set(source "#include \"service/base/embedded.hpp\"\n\nstd::string_view idngate::embedded_file(std::string_view path) {\n")
foreach(path IN LISTS FILES)
  file(RELATIVE_PATH name ${BASE} ${path})
  file(READ ${path} content)
  string(APPEND source "  if (path == \"${name}\") return R\"embedded(${content})embedded\";\n")
endforeach()
file(WRITE ${OUTPUT} "${source}  return {};\n}\n")
