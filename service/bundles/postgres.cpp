#include <libpq-fe.h>
#include <poll.h>

#include <array>

#include "core/base/text.hpp"
#include "service/bundles/database.hpp"

namespace idngate::bundles {
namespace {

constexpr Dialect postgres_dialect = {
    .id_column = "BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
    .name_type = "TEXT COLLATE \"C\"",
    .json_rows = "json_array_elements($2::json)",
    .in_json = "= ANY (ARRAY (SELECT json_array_elements_text($2::json)))",
    .table_exists =
        "SELECT 1 FROM pg_tables WHERE tablename = $1 AND schemaname = ANY (current_schemas(false))",
    .begin_snapshot = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
};

/// libpq quotes a URL that it cannot parse, and takes the end of a password with a bare @ or / for the host
/// or the database, which it quotes too. So such a URL never gets as far as a connection.
void require_sound_url(const std::string& url) {
  PQconninfoOption* options = PQconninfoParse(url.c_str(), nullptr);
  const std::string_view rest = std::string_view(url).substr(url.find("://") + 3);
  const std::size_t last_at = rest.rfind('@');
  const bool is_sound =
      options != nullptr && (last_at == std::string_view::npos || rest.find_first_of("@/?") == last_at);
  PQconninfoFree(options);
  if (!is_sound)
    throw StoreUnusable(
        "the store's URL is not valid; write @, /, ? and % in a password as %40, %2F, %3F and %25");
}

/// Uses libpq's asynchronous calls, because its blocking ones would wait for a frozen server forever.
class Postgres final : public Database {
 public:
  Postgres(const StoreOptions& options, std::optional<Clock::time_point> deadline)
      : Database(options.timeout, deadline) {
    const std::array<const char*, 4> keys = {"dbname", "fallback_application_name", "client_encoding",
                                             nullptr};
    const std::array<const char*, 4> values = {options.location.c_str(), "idngate", "UTF8", nullptr};
    connection_.reset(PQconnectStartParams(keys.data(), values.data(), /*expand_dbname=*/1));
    const Clock::time_point end = statement_deadline();
    for (auto step = PGRES_POLLING_WRITING; step != PGRES_POLLING_OK;
         step = PQconnectPoll(connection_.get())) {
      if (step == PGRES_POLLING_FAILED || PQstatus(connection_.get()) == CONNECTION_BAD) fail();
      wait_for(step == PGRES_POLLING_READING ? POLLIN : POLLOUT, end);
    }
    PQsetnonblocking(connection_.get(), 1);
    PQsetNoticeProcessor(
        connection_.get(), [](void*, const char*) {}, nullptr);
    // So that the server lets go of the locks of a replica that has given up or hangs.
    run("SELECT set_config('statement_timeout', $1, false), "
        "set_config('idle_in_transaction_session_timeout', $2, false), set_config('jit', 'off', false)",
        {concat(options.timeout.count()), concat(std::max<std::int64_t>(options.timeout.count(), 30'000))});
  }

  const Dialect& dialect() const override { return postgres_dialect; }

  std::vector<Row> run(const std::string& sql, Parameters parameters) override {
    const Clock::time_point end = statement_deadline();
    send(sql, parameters, end);
    std::vector<Row> rows;
    std::string error;
    while (const Result result = next_result(end)) {
      if (PQresultStatus(result.get()) == PGRES_FATAL_ERROR) error = PQresultErrorMessage(result.get());
      for (int i = 0; i < PQntuples(result.get()); ++i) {
        Row& row = rows.emplace_back();
        for (int column = 0; column < PQnfields(result.get()); ++column)
          row.emplace_back(PQgetvalue(result.get(), i, column));
      }
    }
    if (!error.empty()) fail(error);
    return rows;
  }

  void begin(std::string_view zone, std::string_view key) override {
    // At a stricter level, the reads that follow would not see what the previous holder of the lock wrote.
    run("BEGIN ISOLATION LEVEL READ COMMITTED", {});
    const std::string name = concat("idngate ", zone);
    if (key.empty()) {
      run("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", {name});
    } else {
      run("SELECT pg_advisory_xact_lock_shared(hashtextextended($1, 0)), pg_advisory_xact_lock(hashtext($1), "
          "hashtext($2))",
          {name, key});
    }
  }

  void prepare_for_writing() override {
    run("SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = "
        "'off'",
        {});
  }

  bool is_alive() override {
    // An idle connection has nothing to read, unless the server has said goodbye.
    pollfd socket{PQsocket(connection_.get()), POLLIN, 0};
    return PQtransactionStatus(connection_.get()) == PQTRANS_IDLE && poll(&socket, 1, 0) == 0;
  }

 private:
  using Result = std::unique_ptr<PGresult, void (*)(PGresult*)>;

  void send(const std::string& sql, Parameters parameters, Clock::time_point end) {
    const std::vector<std::string> texts(parameters.begin(), parameters.end());
    std::vector<const char*> values(texts.size());
    std::ranges::transform(texts, values.begin(), [](const std::string& text) { return text.c_str(); });
    if (PQsendQueryParams(connection_.get(), sql.c_str(), static_cast<int>(values.size()), nullptr,
                          values.data(), nullptr, nullptr, 0) == 0)
      fail();
    for (int pending = 0; (pending = PQflush(connection_.get())) != 0;) {
      if (pending < 0) fail();
      wait_for(POLLIN | POLLOUT, end);
      if (PQconsumeInput(connection_.get()) == 0) fail();
    }
  }

  Result next_result(Clock::time_point end) {
    while (PQisBusy(connection_.get()) != 0) {
      wait_for(POLLIN, end);
      if (PQconsumeInput(connection_.get()) == 0) fail();
    }
    return {PQgetResult(connection_.get()), PQclear};
  }

  void wait_for(short events, Clock::time_point end) {
    pollfd socket{PQsocket(connection_.get()), events, 0};
    for (;;) {
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(end - Clock::now()).count();
      if (left <= 0) fail("no answer in time");
      if (poll(&socket, 1, static_cast<int>(left)) > 0) return;
    }
  }

  /// Only the first line is kept: the later ones quote the row, with its holder.
  [[noreturn]] void fail(std::string_view cause = {}) const {
    if (cause.empty()) cause = PQerrorMessage(connection_.get());
    throw StoreUnavailable(concat("PostgreSQL: ", cause.substr(0, cause.find('\n'))));
  }

  std::unique_ptr<PGconn, void (*)(PGconn*)> connection_{nullptr, PQfinish};
};

}  // namespace

std::unique_ptr<Database> open_postgres(const StoreOptions& options,
                                        std::optional<Clock::time_point> deadline) {
  require_sound_url(options.location);
  return std::make_unique<Postgres>(options, deadline);
}

}  // namespace idngate::bundles
