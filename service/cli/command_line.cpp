#include <CLI/CLI.hpp>

#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/check/bundle.hpp"
#include "service/cli/command_words.hpp"
#include "service/cli/commands.hpp"
#include "service/cli/terminal.hpp"

namespace idngate::cli {
namespace {

using CLI::App;

/// The command that the arguments chose, with its options bound.
using Action = std::function<int()>;

/// Newer versions of CLI11 pass over such a variable without a word.
void refuse_invalid_variables(const App& app) {
  for (const CLI::Option* option : app.get_options()) {
    const char* value = secure_getenv(option->get_envname().c_str());
    if (option->count() == 0 && value != nullptr && *value != '\0')
      throw std::runtime_error(concat(option->get_envname(), " cannot be ", quote(value), "; see ",
                                      option->get_name(), " in --help"));
  }
}

/// Adds a command that takes --policies, and gives the options for its other flags to bind to.
template <class Options>
std::pair<App*, Options*> add_command(App& parent, const std::string& name, const std::string& description,
                                      int (*command)(const Options&), Action& chosen) {
  App* app = parent.add_subcommand(name, description);
  const auto options = std::make_shared<Options>();
  app->add_option("--policies", options->policies, "The policy directory; by default the shipped one")
      ->type_name("DIR")
      ->envname("IDNGATE_POLICIES");
  app->callback([app, options, command, &chosen] {
    refuse_invalid_variables(*app);
    chosen = [options, command] { return command(*options); };
  });
  return {app, options.get()};
}

CLI::Option* add_text(App* app, const std::string& flag, std::string& value, const std::string& type,
                      const std::string& description) {
  return app->add_option(flag, value, description)->type_name(type)->capture_default_str();
}

template <class Number>
void add_number(App* app, const std::string& flag, Number& value, std::type_identity_t<Number> least,
                const std::string& description) {
  app->add_option(flag, value, description)
      ->type_name(std::is_integral_v<Number> ? "N" : "SECONDS")
      ->capture_default_str()
      ->check(CLI::Range(least, Number{1'000'000}).description(""));
}

void add_choice(App* app, const std::string& flag, std::string& value,
                const std::vector<std::string>& choices, const std::string& description) {
  add_text(app, flag, value, join(choices, "|"), description)->check(CLI::IsMember(choices).description(""));
}

void add_format(App* app, std::string& format) {
  add_choice(app, "--format", format, {"text", "json"}, "The form of the output");
}

void add_json_flag(App* app, std::string& format) {
  add_format(app, format);
  app->add_flag_callback(
      "--json", [&format] { format = "json"; }, "The same as --format json: a line for each verdict");
}

void read_flags_from_environment(App* app) {
  for (CLI::Option* option : app->get_options()) {
    std::string name = option->get_single_name();
    std::ranges::transform(name, name.begin(),
                           [](char c) { return c == '-' ? '_' : static_cast<char>(std::toupper(c)); });
    if (option != app->get_help_ptr()) option->envname("IDNGATE_" + name);
  }
}

void add_addresses(App* app, ServeOptions& options) {
  add_text(app, "--listen", options.listen, "HOST:PORT", "The service's address");
  add_text(app, "--probe-listen", options.probe_listen, "HOST:PORT",
           "A second address, without TLS, for /healthz, /readyz and /metrics alone");
  add_text(app, "--tls-cert", options.tls_cert, "FILE", "Speak TLS with this PEM certificate chain");
}

void add_service_commands(App& root, Action& chosen) {
  const auto [app, options] = add_command(root, "serve", "Run the service", serve, chosen);
  add_addresses(app, *options);
  add_text(app, "--tls-key", options->tls_key, "FILE", "The certificate's key; by default in the same file");
  add_text(app, "--tls-client-ca", options->tls_client_ca, "FILE",
           "Demand client certificates signed by one of these");
  add_number(app, "--threads", options->threads, 0, "I/O threads; 0 is one for each core");
  add_text(app, "--store", options->store, "FILE|URL",
           "Keep bundles in this SQLite file, or in PostgreSQL by a URL or key=value string");
  add_text(app, "--store-id", options->store_id, "ID",
           "Serve only the store with this id, and never make one");
  add_number(app, "--store-timeout", options->store_timeout, 0.1,
             "How long a request waits for the store before it gets 503");
  add_number(app, "--store-threads", options->store_threads, 1,
             "Threads, and so further connections, for reading history");
  add_number(app, "--commit-window", options->commit_window, 0,
             "The longest that a transaction of the registry can take");
  add_text(app, "--token-file", options->token_file, "FILE",
           "Bearer tokens, one a line. IDNGATE_TOKEN can give one too");
  app->add_flag("--require-token", options->require_token, "Make every /v1 route need a token");
  add_choice(app, "--log-format", options->log_format, {"text", "json"},
             "The form of the log on standard error");
  add_choice(app, "--log-level", options->log_level, {"info", "warning", "error"},
             "The least that is logged");
  add_text(app, "--decision-log", options->decision_log, "FILE", "Append a JSON line for each verdict");
  add_number(app, "--max-connections", options->max_connections, 1, "Further connections get 503");
  add_number(app, "--max-queued", options->max_queued, 1,
             "Requests that may wait for each pool of workers; further ones get 503");
  add_number(app, "--idle-timeout", options->idle_timeout, 0.1, "Close a connection that is idle this long");
  add_number(app, "--request-timeout", options->request_timeout, 0.1,
             "Time for a request to arrive, and for a response to be read");
  add_choice(app, "--reload", options->reload, {"watch", "manual"},
             "With manual, changed policy files wait for SIGHUP or the reload route");
  app->add_flag("--read-only", options->read_only,
                "Follow the store and write nothing to it, to try a policy beside production");
  add_number(app, "--drain-delay", options->drain_delay, 0,
             "After SIGTERM, go on accepting this long with readiness off");
  add_number(app, "--shutdown-timeout", options->shutdown_timeout, 0.1,
             "Then end within this time, and wait for requests in flight until then");
  read_flags_from_environment(app);

  const auto [probe, probe_options] =
      add_command(root, "health", "Ask a running service whether it is ready", health, chosen);
  add_addresses(probe, *probe_options);
  read_flags_from_environment(probe);
  add_format(probe, probe_options->format);
}

void add_check_flags(App* app, std::string& tag, std::string& at, bool& strict) {
  add_text(app, "--tag", tag, "TAG", "The language tag, for names that come without one");
  add_text(app, "--at", at, "DATE", "Check as of this date or time, like 2004-02-26; by default now");
  app->add_flag("--strict", strict, "Take names as the service does, in ACE form only");
}

void add_name_commands(App& root, Action& chosen) {
  const auto [check, checking] =
      add_command(root, "check", "Check names, in either spelling", check_names, chosen);
  CLI::Option* names = check->add_option("NAME", checking->names, "Names such as żółć.pl")->type_name("");
  add_check_flags(check, checking->tag, checking->at, checking->strict);
  add_json_flag(check, checking->format);
  check->add_option("--allow", checking->allow, "Lift these named lists")
      ->type_name("LIST,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  add_text(check, "--epp", checking->epp, "FILE", "Answer an EPP frame instead; - is standard input")
      ->excludes(names)
      ->excludes("--tag");

  const auto [variants, listing] =
      add_command(root, "variants", "List the variants of names", list_variants, chosen);
  variants->add_option("NAME", listing->names, "Names such as сор.cyrillic.example")
      ->type_name("")
      ->required();
  add_check_flags(variants, listing->tag, listing->at, listing->strict);
  add_json_flag(variants, listing->format);
  variants->add_option("--limit", listing->limit, "List at most this many")
      ->type_name("N")
      ->capture_default_str()
      ->check(CLI::Range(std::size_t{0}, max_listed_variants).description(""));
  add_text(variants, "--disposition", listing->disposition, "WORD",
           "List only these, such as blocked, allocatable or activated");
}

void add_read_flags(App* app, input::ReadOptions& options) {
  add_text(app, "--encoding", options.format.encoding, "NAME",
           "The file's encoding, such as windows-1250, if it is not UTF-8 or UTF-16");
  add_text(app, "--name-column", options.columns.chosen[0], "HEADER|N",
           "The column with the names, if its header does not say so");
  add_text(app, "--tag-column", options.columns.chosen[1], "HEADER|N",
           "The column with the language tags, likewise, or none");
  add_text(app, "--zone", options.format.zone, "ZONE",
           "The zone of bare labels, and a zone file's first $ORIGIN");
}

void add_holder_flags(App* app, input::ReadOptions& options) {
  add_text(app, "--registrar-column", options.columns.chosen[2], "HEADER|N",
           "The column with the registrars");
  add_text(app, "--registrant-column", options.columns.chosen[3], "HEADER|N",
           "The column with the registrants");
}

void add_any_table_flag(App* app, NamesOptions& options) {
  app->add_flag("--any-table", options.any_table,
                "Try names without a tag against every table, even where the zone requires a tag");
}

void add_names_flags(App* app, NamesOptions& options) {
  add_read_flags(app, options.read);
  add_check_flags(app, options.tag, options.at, options.strict);
  add_any_table_flag(app, options);
}

void add_adopt_flag(App* app, BundlesOptions& options) {
  app->add_flag("--adopt", options.adopt,
                "Put zones under these policies if the store has them under others");
}

void add_policy_commands(App& root, Action& chosen) {
  const auto [starter, starting] =
      add_command(root, "init", "Write a policy directory for a new zone", init_zone, chosen);
  starter->get_option("--policies")->group("");
  add_text(starter, "--zone", starting->zone, "ZONE", "The zone, in either spelling")->required();
  add_text(starter, "--out", starting->out, "DIR", "Where to write. Nothing there is overwritten")
      ->required();
  starter->add_option("TABLE", starting->tables, "Table files in any format, each as FILE or TAG=FILE")
      ->type_name("")
      ->required();
  add_format(starter, starting->format);

  const auto [auditor, auditing] = add_command(root, "audit", "Check a whole file of names", audit, chosen);
  auditor
      ->add_option("FILE", auditing->names.file,
                   "A list, CSV, JSON, workbook, deposit or zone file; - or none is standard input")
      ->type_name("");
  add_choice(auditor, "--format", auditing->format, {"text", "csv", "json"},
             "Text lists the refused names; csv and json have a line for every name");
  auditor->add_flag("--all", auditing->all, "In text, list the allowed names too");
  auditor->add_flag("--collisions", auditing->collisions, "Also list the names that collide");
  add_text(auditor, "--expect-column", auditing->names.read.columns.expected, "HEADER|N",
           "The column with another validator's verdicts; report only the names on which the two differ");
  add_names_flags(auditor, auditing->names);

  const auto [shower, showing] =
      add_command(root, "show", "Show zones as they are enforced", show_zones, chosen);
  add_text(shower, "--zone", showing->zone, "ZONE", "Only this zone, in either spelling");
  add_format(shower, showing->format);

  add_command(root, "schema", "Print the JSON Schema of a zone file", print_schema, chosen)
      .first->get_option("--policies")
      ->group("");

  const auto [differ, diffing] = add_command(
      root, "diff", "Show what changes between two policy directories, or two tables", diff, chosen);
  differ
      ->add_option(
          "OLD_NEW", diffing->directories,
          "The directories or table files OLD and NEW. With only one directory, --policies is the old one")
      ->type_name("")
      ->required()
      ->expected(1, 2);
  add_text(differ, "--names", diffing->names.file, "FILE",
           "Also show which of these names change verdict, begin to collide or lose protection");
  differ
      ->add_option("--fail-on", diffing->fail_on,
                   concat("Exit 1 only for these: ", join(fail_on_words, ", ")))
      ->type_name("KIND,...")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember(fail_on_words).description(""));
  add_names_flags(differ, diffing->names);
  add_holder_flags(differ, diffing->names.read);
  add_format(differ, diffing->format);

  const auto [linter, linting] =
      add_command(root, "lint", "Report every error and doubtful spot in a policy directory", lint, chosen);
  linter->add_option("DIR", linting->directory, "The same as --policies")->type_name("");
  linter->add_flag("--strict", linting->strict, "Exit 1 on warnings");
  add_format(linter, linting->format);

  const auto [exporter, exporting] =
      add_command(root, "export", "Write a table, as it is enforced, as RFC 7940 XML", export_tables, chosen);
  add_text(exporter, "--zone", exporting->zone, "ZONE", "The zone");
  add_text(exporter, "--tag", exporting->tag, "TAG",
           "The table's tag; it can be left out if the zone has one table");
  CLI::Option* out =
      add_text(exporter, "--out", exporting->out, "DIR", "Write files named ZONE_TAG.xml there");
  exporter->add_flag("--all", exporting->all, "Every table of every zone, or of --zone")
      ->needs(out)
      ->excludes("--tag");
  exporter
      ->add_flag("--look-alikes", exporting->look_alikes,
                 "Print the pairs of variants.confusables, as a table for variants.collide")
      ->excludes(out)
      ->excludes("--tag");
}

void add_registry_commands(App& root, Action& chosen) {
  const auto [app, options] = add_command(
      root, "sql", "Print the script that puts the guard in a registry's database", print_sql, chosen);
  app->get_option("--policies")->group("");
  app->add_option("DATABASE", options->database, "postgres or mariadb")
      ->type_name("")
      ->required()
      ->check(CLI::IsMember({"postgres", "mariadb"}).description(""));
  add_text(app, "--table", options->table, "[SCHEMA.]NAME", "The table of sold names");
  add_text(app, "--id-column", options->id_column, "NAME", "Its primary key");
  add_text(app, "--name-column", options->name_column, "NAME", "The full name, in ACE form");
  add_text(app, "--registrar-column", options->registrar_column, "NAME", "The registrar's id");
  add_text(app, "--registrant-column", options->registrant_column, "NAME", "The registrant's id");
  app->add_flag("--no-guard", options->no_guard,
                "Let the triggers refuse nothing, while paths are being connected");
  app->add_flag("--remove", options->remove, "Drop the triggers and the routines, and keep the data")
      ->excludes("--no-guard");

  const auto [keyer, keying] =
      add_command(root, "keys", "Write the variant key of each name in a file, as CSV", write_keys, chosen);
  keyer
      ->add_option("FILE", keying->names.file,
                   "Names, in any format that audit reads; - or none is standard input")
      ->type_name("");
  add_read_flags(keyer, keying->names.read);
}

void add_bundle_commands(App& root, Action& chosen) {
  App& group =
      *root.add_subcommand("bundles", "Move names into and out of a bundle store")->require_subcommand(1);
  const auto add = [&](const std::string& name, const std::string& description,
                       int (*command)(const BundlesOptions&), const std::string& format = "text") {
    const auto added = add_command(group, name, description, command, chosen);
    add_text(added.first, "--store", added.second->store, "FILE|URL",
             "A SQLite file, or a connection string of PostgreSQL")
        ->envname("IDNGATE_STORE")
        ->required();
    add_text(added.first, "--store-id", added.second->store_id, "ID",
             "Use only the store with this id, and never make one")
        ->envname("IDNGATE_STORE_ID");
    if (!format.empty()) add_format(added.first, added.second->format = format);
    return added;
  };
  const auto add_list = [](App* app, BundlesOptions& options) {
    add_read_flags(app, options.names.read);
    add_holder_flags(app, options.names.read);
    add_text(app, "--tag", options.names.tag, "TAG", "The language tag, for IDNs that come without one");
    add_any_table_flag(app, options.names);
    add_adopt_flag(app, options);
  };
  add("init", "Make the store if there is none, and print its id", init_store, "json");
  add("info", "Print the store's id, format and number of names", show_store, "json");

  const auto [reconciler, reconciling] =
      add("reconcile", "Compare the store with the registry's own list of names", reconcile_bundles);
  add_list(reconciler, *reconciling);
  reconciler
      ->add_option("FILE", reconciling->files,
                   "The list, in one file or several; - or none is standard input")
      ->type_name("");
  add_text(reconciler, "--as-of", reconciling->as_of, "TIME",
           "The time of the list, like 2026-03-01T04:00:00Z, unless it has its own");
  add_number(reconciler, "--commit-window", reconciling->commit_window, 0,
             "Count the list as so much older: the longest that a transaction of the registry can take");
  reconciler->add_flag("--apply", reconciling->apply, "Mend the store");
  reconciler
      ->add_option(
          "--max-changes", reconciling->max_changes,
          "Change nothing if more bundles would be freed or moved; by default 10 and a hundredth of them")
      ->type_name("N")
      ->check(CLI::NonNegativeNumber.description(""));
  reconciler->add_flag("--add-only", reconciling->add_only, "Free and move nothing");
  reconciler->add_flag(
      "--free-unlisted", reconciling->free_unlisted,
      "The list has every claimed variant, so free one that it lacks even if its bundle stays");
  reconciler->add_flag(
      "--restore", reconciling->restore,
      "The store is from a backup and sales are stopped, so the list counts whatever the store's times say");

  const auto [importer, importing] =
      add("import", "Claim a registry's existing names, and report each row that is refused", import_bundles);
  importer
      ->add_option("FILE", importing->names.file,
                   "Names with their tags and holders; - or none is standard input")
      ->type_name("");
  add_list(importer, *importing);
  importer->add_flag("--dry-run", importing->dry_run, "Report, and write nothing");
  importer->add_flag("--keep-refused", importing->keep_refused,
                     "Keep sold names that today's policy refuses");
  importer->add_flag("--keep-colliding", importing->keep_colliding,
                     "Keep sold names that are variants of earlier ones");

  const auto [exporter, exporting] =
      add("export", "Write all held names as CSV that import restores", export_bundles, "");
  exporter->add_option("FILE", exporting->names.file, "Where to write; - or none is standard output")
      ->type_name("");

  const auto [lister, listing] =
      add("conflicts", "List held names that collide, or whose table is gone", list_conflicts);
  add_adopt_flag(lister, *listing);

  const auto [eraser, erasing] =
      add("forget", "Erase old history, with the former holders in it", forget_history);
  add_text(eraser, "--before", erasing->before, "TIME", "Erase what happened before this date or time")
      ->required();
}

std::vector<std::string> commands_of(const App& root) {
  std::vector<std::string> names;
  for (const App* command : root.get_subcommands({})) {
    names.push_back(command->get_name());
    for (const App* part : command->get_subcommands({}))
      names.push_back(concat(command->get_name(), ' ', part->get_name()));
  }
  return names;
}

}  // namespace

int run(int argument_count, const char* const* arguments) {
  App root("Decides whether an internationalized domain name may be registered.", "idngate");
  root.set_version_flag("--version",
                        concat("idngate ", IDNGATE_VERSION, " (Unicode ", unicode_version(), ')'),
                        "Print the version and exit");
  root.footer(
      "Exit status: 0 all allowed or clean, 1 something refused or found, 2 a usage, input or policy error.");
  root.require_subcommand(0, 1);
  root.get_formatter()->column_width(34);
  Action chosen = [&root] {
    std::cerr << root.help();
    return exit_error;
  };
  add_service_commands(root, chosen);
  add_name_commands(root, chosen);
  add_policy_commands(root, chosen);
  add_registry_commands(root, chosen);
  add_bundle_commands(root, chosen);
  root.add_subcommand("help", "Print the help of a command");
  try {
    const std::vector<std::string> words = command_words(
        {arguments + std::min(argument_count, 1), arguments + argument_count}, commands_of(root));
    root.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    const int status = chosen();
    flush_output();
    return status;
  } catch (const CLI::ParseError& error) {
    return root.exit(error) == 0 ? exit_clean : exit_error;
  } catch (const std::exception& error) {
    tell(concat("idngate: ", error.what()));
    return exit_error;
  }
}

}  // namespace idngate::cli
