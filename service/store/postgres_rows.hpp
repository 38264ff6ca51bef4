#pragma once

#include "service/store/database.hpp"

/// The two forms in which rows to insert are sent to PostgreSQL.
namespace idngate::store {

/// One line in the text format of COPY.
void append_copy_row(std::string& out, const std::vector<Cell>& cells);

/// An object for each row, for json_populate_recordset. A null cell is left out.
std::string as_json_objects(std::string_view columns, const std::vector<std::vector<Cell>>& rows);

}  // namespace idngate::store
