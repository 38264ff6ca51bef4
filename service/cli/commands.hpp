#pragma once

#include <string>
#include <vector>

#include "core/input/records.hpp"
#include "service/guard/script.hpp"

/// Each command with its options. A command returns its exit status, or throws for status 2.
namespace idngate::cli {

constexpr int exit_clean = 0;
constexpr int exit_found = 1;
constexpr int exit_error = 2;

/// Times are in seconds.
struct ServeOptions {
  std::string policies;
  std::string listen = "127.0.0.1:8080";
  std::string probe_listen;
  std::string reload = "watch";
  bool read_only = false;
  unsigned threads = 0;
  std::string store;
  std::string store_id;
  double store_timeout = 3;
  unsigned store_threads = 8;
  double commit_window = 60;
  std::string token_file;
  bool require_token = false;
  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;
  std::string log_format = "text";
  std::string log_level = "info";
  std::string decision_log;
  std::size_t max_connections = 10'000;
  std::size_t max_queued = 1024;
  double idle_timeout = 60;
  double request_timeout = 10;
  double drain_delay = 0;
  double shutdown_timeout = 5;
};
int serve(const ServeOptions& options);

/// Asks the service that these options would start whether it is ready.
struct HealthOptions : ServeOptions {
  std::string format = "text";
};
int health(const HealthOptions& options);

struct CheckOptions {
  std::string policies;
  std::vector<std::string> names;
  std::string tag;
  std::string at;
  bool strict = false;
  std::string format = "text";
  std::vector<std::string> allow;
  std::string epp;          ///< For `check`.
  std::size_t limit = 100;  ///< For `variants`, as is the next.
  std::string disposition;
};
int check_names(const CheckOptions& options);
int list_variants(const CheckOptions& options);

/// A file of names, and how to check them.
struct NamesOptions {
  std::string file;
  input::ReadOptions read;
  std::string tag;
  std::string at;
  bool any_table = false;
  bool strict = false;
};

struct AuditOptions {
  std::string policies;
  NamesOptions names;
  std::string format = "text";
  bool all = false;
  bool collisions = false;
};
int audit(const AuditOptions& options);

struct KeysOptions {
  std::string policies;
  NamesOptions names;
};
int write_keys(const KeysOptions& options);

struct SqlOptions : guard::ScriptOptions {
  std::string policies;  ///< Not used: the script knows no policy.
};
int print_sql(const SqlOptions& options);

struct ShowOptions {
  std::string policies;
  std::string zone;
  std::string format = "text";
};
int show_zones(const ShowOptions& options);

struct SchemaOptions {
  std::string policies;  ///< Not used: the schema is for any.
};
int print_schema(const SchemaOptions& options);

inline const std::vector<std::string> fail_on_words = {"refused", "collision", "lost", "fingerprint"};

struct DiffOptions {
  std::string policies;
  std::vector<std::string> directories;
  std::vector<std::string> fail_on;
  NamesOptions names;
  std::string format = "text";
};
int diff(const DiffOptions& options);
/// The same, where OLD and NEW are files.
int diff_table_files(const DiffOptions& options);

struct InitOptions {
  std::string policies;  ///< Not used: init writes a directory of its own.
  std::string zone;
  std::string out;
  std::vector<std::string> tables;
  std::string format = "text";
};
int init_zone(const InitOptions& options);

struct LintOptions {
  std::string policies;
  std::string directory;
  bool strict = false;
  std::string format = "text";
};
int lint(const LintOptions& options);

struct ExportOptions {
  std::string policies;
  std::string zone;
  std::string tag;
  std::string out;
  bool all = false;
  bool look_alikes = false;
};
int export_tables(const ExportOptions& options);

struct BundlesOptions {
  std::string policies;
  std::string store;
  std::string store_id;
  std::string format = "text";
  NamesOptions names;
  std::string before;  ///< For `forget`.

  // For `reconcile`.
  std::vector<std::string> files;
  std::string as_of;
  double commit_window = 0;
  std::optional<std::size_t> max_changes;
  bool add_only = false;
  bool free_unlisted = false;
  bool restore = false;
  bool apply = false;

  bool dry_run = false;
  bool keep_refused = false;
  bool keep_colliding = false;
  bool adopt = false;
};
int init_store(const BundlesOptions& options);
int show_store(const BundlesOptions& options);
int reconcile_bundles(const BundlesOptions& options);
int import_bundles(const BundlesOptions& options);
int export_bundles(const BundlesOptions& options);
int list_conflicts(const BundlesOptions& options);
int forget_history(const BundlesOptions& options);

/// Parses the arguments, runs the command, and reports what it throws.
int run(int argument_count, const char* const* arguments);

}  // namespace idngate::cli
