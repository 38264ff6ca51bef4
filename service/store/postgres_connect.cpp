#include "service/store/postgres_connect.hpp"

#include <openssl/ssl.h>
#include <poll.h>

#include <cstdlib>
#include <map>

#include "core/base/text.hpp"
#include "service/base/log.hpp"

namespace idngate::store {
namespace {

using Kind = StoreError::Kind;
using Settings = std::map<std::string, std::string>;

Settings take_settings(PQconninfoOption* options) {
  Settings settings;
  for (const PQconninfoOption* option = options; option != nullptr && option->keyword != nullptr; ++option) {
    if (option->val != nullptr && *option->val != '\0') settings[option->keyword] = option->val;
  }
  PQconninfoFree(options);
  return settings;
}

std::string_view setting(const Settings& settings, const std::string& key) {
  const auto found = settings.find(key);
  return found != settings.end() ? std::string_view(found->second) : "";
}

/// libpq takes the end of a password with a bare @ or / for the host, the port or the database, and quotes
/// those in its messages. So such a URL never gets as far as a connection.
Settings parse(const std::string& location) {
  PQconninfoOption* options = PQconninfoParse(location.c_str(), nullptr);
  const bool is_parsed = options != nullptr;
  Settings settings = take_settings(options);
  const std::string_view host = setting(settings, "host");
  const std::string_view database = setting(settings, "dbname");
  const bool is_misread =
      location.starts_with("postgres") &&
      ((!host.starts_with('@') && !host.starts_with('/') && contains(host, '@')) ||
       setting(settings, "port").find_first_not_of("0123456789,") != std::string_view::npos ||
       database.find_first_of("/:", database.find('@')) != std::string_view::npos);
  if (!is_parsed || is_misread) {
    throw StoreError(
        Kind::unusable,
        "the store's connection string is not valid; check its keys, and in a URL write @, /, ? and % "
        "in a password as %40, %2F, %3F and %25");
  }
  settings["client_encoding"] = "UTF8";
  settings.try_emplace("fallback_application_name", "idngate");
  return settings;
}

/// A standby that lags would call a held name free, and so would a primary that has been fenced.
void choose_kind_of_server(bool must_be_writable, Settings& settings) {
  const char* variable = secure_getenv("PGTARGETSESSIONATTRS");
  std::string& kind =
      settings.try_emplace("target_session_attrs", variable != nullptr ? variable : "").first->second;
  kind = must_be_writable || kind == "read-write" ? "read-write" : "primary";
}

void log_notice(void* /*unused*/, const PGresult* notice) {
  if (const char* message = PQresultErrorField(notice, PG_DIAG_MESSAGE_PRIMARY))
    log::warning(concat("PostgreSQL: ", message));
}

Connection start(const Settings& settings) {
  std::vector<const char*> keys;
  std::vector<const char*> values;
  for (const auto& [key, value] : settings) {
    keys.push_back(key.c_str());
    values.push_back(value.c_str());
  }
  keys.push_back(nullptr);
  values.push_back(nullptr);
  Connection connection(PQconnectStartParams(keys.data(), values.data(), /*expand_dbname=*/0), PQfinish);
  if (!connection) throw std::bad_alloc();
  PQsetNoticeReceiver(connection.get(), log_notice, nullptr);
  // Only then does a refusal to connect show its SQLSTATE.
  PQsetErrorVerbosity(connection.get(), PQERRORS_VERBOSE);
  return connection;
}

/// The settings for each host alone. The lists may come from the environment or a service file, which only a
/// started connection tells.
std::vector<Settings> split_by_host(const Settings& given, PGconn* started) {
  const Settings effective = take_settings(PQconninfo(started));
  std::vector<Settings> hosts(std::max(split(setting(effective, "host"), ',').size(),
                                       split(setting(effective, "hostaddr"), ',').size()),
                              given);
  for (const char* key : {"host", "hostaddr", "port"}) {
    const std::vector<std::string_view> values = split(setting(effective, key), ',');
    if (values.size() != hosts.size() || values.size() == 1) continue;
    for (std::size_t i = 0; i < hosts.size(); ++i) hosts[i][key] = values[i];
  }
  return hosts;
}

StoreError refusal_of(PGconn* connection) {
  const std::string_view whole = PQerrorMessage(connection);
  const auto says_any = [whole](std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts,
                               [whole](std::string_view part) { return whole.find(part) != whole.npos; });
  };
  // PgBouncer gives all its refusals one SQLSTATE, so they go by their words.
  Kind kind = Kind::passing;
  if (PQconnectionNeedsPassword(connection) != 0 ||
      says_any(
          {" 28000:", " 28P01:", " 42501:", " 0A000:", " 42883:", "authentication failed", "no such user"}))
    kind = Kind::lasting;
  if (says_any({" 3D000:", "no such database"})) kind = Kind::missing;
  return {kind, concat("PostgreSQL: ", whole.substr(0, whole.find('\n')))};
}

// PQconnectPoll ignores connect_timeout, and would wait for a silent host instead of trying the next.
void finish(PGconn* connection, Clock::time_point end) {
  for (auto step = PGRES_POLLING_WRITING; step != PGRES_POLLING_OK; step = PQconnectPoll(connection)) {
    if (step == PGRES_POLLING_FAILED || PQstatus(connection) == CONNECTION_BAD) throw refusal_of(connection);
    if (!wait_for(connection, step == PGRES_POLLING_READING ? POLLIN : POLLOUT, end))
      throw StoreError(Kind::passing, concat("PostgreSQL: no answer in time from ", PQhost(connection), ':',
                                             PQport(connection)));
  }
}

bool is_refused_as_read_only(std::string_view message) {
  return message.find("session is read-only") != std::string_view::npos;
}

bool says_that_it_is_writable(PGconn* connection, Clock::time_point end) {
  if (PQsendQuery(connection, "SHOW transaction_read_only") == 0) return false;
  bool is_writable = false;
  for (;;) {
    while (PQisBusy(connection) != 0) {
      if (!wait_for(connection, POLLIN, end) || PQconsumeInput(connection) == 0) return false;
    }
    const std::unique_ptr<PGresult, void (*)(PGresult*)> result(PQgetResult(connection), PQclear);
    if (!result) return is_writable;
    is_writable = PQntuples(result.get()) == 1 && PQgetvalue(result.get(), 0, 0) == std::string_view("off");
  }
}

/// libpq goes by what the server reports at the start, and PgBouncer 1.18 keeps reporting what it saw first.
/// So a host that is refused as read-only is asked itself.
void finish_or_ask(Connection& connection, Settings host, Clock::time_point end) {
  try {
    finish(connection.get(), end);
  } catch (const StoreError& error) {
    if (!is_refused_as_read_only(error.what())) throw;
    host["target_session_attrs"] = "any";
    connection = start(host);
    finish(connection.get(), end);
    if (!says_that_it_is_writable(connection.get(), end)) throw;
  }
}

}  // namespace

bool wait_for(PGconn* connection, short events, Clock::time_point end) {
  // libpq may leave the end of a large TLS record with OpenSSL, where poll does not see it.
  const auto* tls = static_cast<const SSL*>(PQsslStruct(connection, "OpenSSL"));
  if ((events & POLLIN) != 0 && tls != nullptr && SSL_pending(tls) > 0) return true;

  pollfd socket{PQsocket(connection), events, 0};
  for (;;) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(end - Clock::now()).count();
    if (left <= 0) return false;
    if (poll(&socket, 1, static_cast<int>(left)) > 0) return true;
  }
}

Connection connect_to_primary(const StoreOptions& options) {
  Settings settings = parse(options.location);
  choose_kind_of_server(options.must_be_writable, settings);
  Connection connection = start(settings);
  const std::vector<Settings> hosts = split_by_host(settings, connection.get());
  std::vector<std::string> causes;
  Kind worst = Kind::passing;
  for (std::size_t tried = 0, first = *options.first_host; tried < hosts.size(); ++tried) {
    const std::size_t index = (first + tried) % hosts.size();
    if (hosts.size() > 1) connection = start(hosts[index]);
    try {
      finish_or_ask(connection, hosts[index], Clock::now() + options.timeout / hosts.size());
      *options.first_host = index;
      PQsetErrorVerbosity(connection.get(), PQERRORS_DEFAULT);
      return connection;
    } catch (const StoreError& error) {
      causes.emplace_back(error.what());
      worst = std::max(worst, error.kind());
    }
  }
  const std::string message = join(causes, "; ");
  if (is_refused_as_read_only(message)) throw NoWritableServer(worst, message);
  throw StoreError(worst, message);
}

}  // namespace idngate::store
