#include "service/guard/script.hpp"

#include <map>
#include <stdexcept>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "service/base/embedded.hpp"

namespace idngate::guard {
namespace {

/// Neither database reads a backslash as an escape there, because each script says so at its start.
std::string enclosed(std::string_view text, char mark) {
  std::string out(1, mark);
  for (const char c : text) out.append(c == mark ? 2 : 1, c);
  return out + mark;
}

void require_usable(std::string_view flag, const std::string& name) {
  if (name.empty() || printable(name) != name || name.find("$idngate$") != std::string::npos ||
      contains(name, '\\'))
    throw std::runtime_error(concat(flag, " cannot be ", quote(name),
                                    ": it must have text, and no backslash or control character"));
}

/// In one pass, so that a name is never taken for a placeholder.
std::string fill(std::string_view form, const std::map<std::string, std::string, std::less<>>& values) {
  std::string out;
  for (std::size_t start = form.find("{{"); start != std::string_view::npos; start = form.find("{{")) {
    const std::size_t end = form.find("}}", start);
    append(out, form.substr(0, start), values.at(std::string(form.substr(start + 2, end - start - 2))));
    form.remove_prefix(end + 2);
  }
  return out.append(form);
}

}  // namespace

std::string write_script(const ScriptOptions& options) {
  const bool is_postgres = options.database == "postgres";
  const char mark = is_postgres ? '"' : '`';
  std::map<std::string, std::string, std::less<>> values = {{"guard", options.no_guard ? "false" : "true"}};
  const auto add = [&](const std::string& key, std::string_view flag, const std::string& name) {
    require_usable(flag, name);
    values[key] = enclosed(name, mark);
    values[key + "_text"] = enclosed(name, '\'');
  };
  const std::size_t dot = options.table.find('.');
  add("table", "--table", options.table.substr(dot + 1));
  add("id", "--id-column", options.id_column);
  add("name", "--name-column", options.name_column);
  add("registrar", "--registrar-column", options.registrar_column);
  add("registrant", "--registrant-column", options.registrant_column);

  // MariaDB wants a trigger in the database of its table.
  values["use"] = "";
  if (dot != std::string::npos) {
    add("schema", "--table", options.table.substr(0, dot));
    is_postgres ? values["table"].insert(0, values["schema"] + '.')
                : values["use"] = concat("USE ", values["schema"], ";\n");
  }
  values["quoted_table_text"] = enclosed(values["table"], '\'');

  std::string script;
  const std::vector<std::string_view> parts =
      options.remove ? std::vector<std::string_view>{"remove"}
                     : std::vector<std::string_view>{"tables", "triggers", "apply"};
  for (const std::string_view part : parts)
    append(script, script.empty() ? "" : "\n",
           fill(embedded_file(concat("guard/", options.database, '/', part, ".sql")), values));
  return script;
}

}  // namespace idngate::guard
