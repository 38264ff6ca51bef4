#pragma once

#include <string>

namespace idngate::guard {

struct ScriptOptions {
  std::string database;  ///< "postgres" or "mariadb"
  std::string table = "domain";
  std::string id_column = "id";
  std::string name_column = "name";
  std::string registrar_column = "registrar";
  std::string registrant_column = "registrant";
  bool no_guard = false;
  bool remove = false;
};

/// The script for the database's own client. Throws std::runtime_error for a name that no script can hold.
std::string write_script(const ScriptOptions& options);

}  // namespace idngate::guard
