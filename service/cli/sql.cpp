#include "service/cli/commands.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {

int print_sql(const SqlOptions& options) {
  print(write_script(options));
  return exit_clean;
}

}  // namespace idngate::cli
