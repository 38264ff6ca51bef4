#include "core/base/unicode.hpp"
#include "core/bundle/registry_names.hpp"
#include "core/input/formats/csv.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {

int write_keys(const KeysOptions& options) {
  const auto policies = load_or_fail(options.policies);
  // Nothing is printed before the end, so that no script takes a part of the keys for all of them.
  std::string rows = "name,variant_key,fingerprint\n";
  read_names(options.names, input::Holders::ignored, {policies.get()}, [&](const input::Record& record) {
    const std::optional<bundle::HeldName> name = bundle::parse_sold_name(record.name, *policies);
    if (!name) throw InputError(record.line, concat(quote(record.name), " is in no zone of these policies"));
    const Policy& policy = *policies->find(name->zone)->policy;
    input::append_row(rows, {printable(record.name),
                             to_text(policy.relation->keys().key_of(bundle::code_points_of(name->label))),
                             policy.fingerprint});
  });
  print(rows);
  return exit_clean;
}

}  // namespace idngate::cli
