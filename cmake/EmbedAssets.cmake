# cmake -DOUTPUT=assets.cpp -DFILES="a;b" -P EmbedAssets.cmake

set(source "#include \"service/web/assets.hpp\"\n\nstd::string_view idngate::web::asset(std::string_view name) {\n")
foreach(path IN LISTS FILES)
  get_filename_component(name ${path} NAME)
  file(READ ${path} content)
  string(APPEND source "  if (name == \"${name}\") return R\"asset(${content})asset\";\n")
endforeach()
file(WRITE ${OUTPUT} "${source}  return {};\n}\n")
