#include <poll.h>

#include "core/base/text.hpp"
#include "service/store/postgres_connect.hpp"

namespace idngate::store {
namespace {

using namespace std::chrono_literals;
using Kind = StoreError::Kind;

constexpr Dialect postgres_dialect = {
    .name = "postgres",
    .now = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint",
    .json_rows = "json_array_elements($1::json)",
    .in_json = "= ANY (translate($1, '[]', '{}')::bigint[])",
    .for_update = " FOR UPDATE OF idngate_head",
    .is_standby = "pg_is_in_recovery()::int",
    .relations =
        "SELECT relname, CASE WHEN pg_table_is_visible(oid) THEN '' ELSE relnamespace::regnamespace::text "
        "END "
        "FROM pg_class WHERE relname LIKE 'idngate%'",
};

// The server's own timeout comes first by this much, so that it names the cause and ends the statement.
constexpr auto grace = 250ms;

Kind kind_of_state(std::string_view state) {
  if (state == "22P05") return Kind::bad_value;                                 // untranslatable_character
  return state == "42501" || state == "3F000" ? Kind::lasting : Kind::passing;  // No privilege, or no schema.
}

void append_copy_cell(std::string& out, const Cell& cell) {
  if (const auto* number = std::get_if<std::int64_t>(&cell)) return append_number(out, *number);
  const auto* text = std::get_if<std::string_view>(&cell);
  if (text == nullptr) return append(out, "\\N");
  for (const char c : *text) {
    if (c == '\\' || c == '\t' || c == '\n' || c == '\r') out += '\\';
    out += c;
  }
}

/// It sets nothing for the session and prepares no statement. Behind PgBouncer in transaction mode, either
/// would reach other clients and be lost to this one.
class Postgres final : public Database {
 public:
  explicit Postgres(const StoreOptions& options)
      : timeout_(options.timeout), connection_(connect_to_primary(options)) {
    PQsetnonblocking(connection_.get(), 1);
    PQsetNoticeReceiver(connection_.get(), note_warning, this);
  }

  const Dialect& dialect() const override { return postgres_dialect; }

  std::string describe() const override {
    PGconn* raw = connection_.get();
    return concat("the PostgreSQL database ", PQdb(raw), " on ", PQhost(raw), ':', PQport(raw));
  }

  std::string encoding_fault() const override {
    const char* name = PQparameterStatus(connection_.get(), "server_encoding");
    if (name == nullptr || name == std::string_view("UTF8") || name == std::string_view("SQL_ASCII"))
      return {};
    return concat("the database's encoding is ", name,
                  ", which cannot hold every holder's id; it should be UTF8");
  }

  void run(const std::string& sql, Parameters parameters = {}, const Visit& visit = {}) override {
    send(sql, parameters);
    receive(visit);
  }

  void scan(const std::string& sql, Parameters parameters, const Visit& visit) override {
    send(sql, parameters);
    PQsetSingleRowMode(connection_.get());
    receive(visit);
  }

  // Several statements in one message are one transaction, which is as far as SET LOCAL goes.
  void read_alone(const std::string& sql, const Visit& visit) override {
    patience_ = timeout_ + grace;
    run(concat("SET LOCAL statement_timeout = ", timeout_.count(), "; ", sql), {}, visit);
  }

  void insert(std::string_view target, const std::function<void(std::vector<Cell>&)>& next) override {
    std::vector<Cell> cells;
    next(cells);
    if (cells.empty()) return;
    run(concat("COPY ", target, " FROM STDIN"));
    constexpr std::size_t piece_size = std::size_t{64} << 10;
    for (std::string rows; !cells.empty();) {
      for (const Cell& cell : cells) {
        append_copy_cell(rows, cell);
        rows += '\t';
      }
      rows.back() = '\n';
      next(cells);
      if (rows.size() < piece_size && !cells.empty()) continue;
      if (PQputCopyData(connection_.get(), rows.data(), static_cast<int>(rows.size())) != 1) fail();
      if (!cells.empty()) flush();
      rows.clear();
    }
    if (PQputCopyEnd(connection_.get(), nullptr) != 1) fail();
    flush();
    receive({});
  }

  void begin(Purpose purpose) override {
    const bool is_long = purpose == Purpose::read || purpose == Purpose::migration;
    // At a stricter level, a writer would not see what the previous holder of its lock wrote. The timeouts
    // make the server let go of the locks of a replica that has given up or hangs.
    std::string sql = concat("BEGIN ISOLATION LEVEL ",
                             purpose == Purpose::read ? "REPEATABLE READ READ ONLY" : "READ COMMITTED",
                             "; SET LOCAL statement_timeout = ", is_long ? 0 : timeout_.count(),
                             "; SET LOCAL lock_timeout = ", timeout_.count(),
                             "; SET LOCAL idle_in_transaction_session_timeout = ", 2 * timeout_.count());
    if (purpose == Purpose::lease) {
      sql += "; SET LOCAL synchronous_commit = local";
    } else if (purpose != Purpose::read) {
      sql +=
          "; SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') "
          "= 'off'";
    }
    if (purpose == Purpose::lease || purpose == Purpose::migration)
      sql += "; SELECT pg_advisory_xact_lock(hashtextextended('idngate (schema)', 0))";
    patience_ = timeout_ + grace;
    run(sql);
    if (purpose == Purpose::migration) patience_ = 1h;
  }

  // When someone cancels the wait for a synchronous standby, COMMIT succeeds with only a warning.
  void commit() override {
    warning_.clear();
    run("COMMIT");
    if (!warning_.empty()) fail(warning_);
  }

  bool is_alive() override {
    // An idle connection has nothing to read, unless the server has said goodbye.
    pollfd socket{PQsocket(connection_.get()), POLLIN, 0};
    return PQtransactionStatus(connection_.get()) == PQTRANS_IDLE && poll(&socket, 1, 0) == 0;
  }

 private:
  using Result = std::unique_ptr<PGresult, void (*)(PGresult*)>;

  static std::string_view field(const PGresult* result, int code) {
    const char* value = PQresultErrorField(result, code);
    return value != nullptr ? value : "";
  }

  static void note_warning(void* self, const PGresult* notice) {
    if (field(notice, PG_DIAG_SEVERITY_NONLOCALIZED) == "WARNING")
      static_cast<Postgres*>(self)->warning_ = field(notice, PG_DIAG_MESSAGE_PRIMARY);
  }

  void send(const std::string& sql, Parameters parameters) {
    // The last statement got no answer, and waiting for it again would double the timeout.
    if (PQtransactionStatus(connection_.get()) == PQTRANS_ACTIVE) fail("no answer in time");
    const std::vector<std::string> texts(parameters.begin(), parameters.end());
    std::vector<const char*> values(texts.size());
    std::ranges::transform(texts, values.begin(), [](const std::string& text) { return text.c_str(); });
    const int is_sent =
        values.empty() ? PQsendQuery(connection_.get(), sql.c_str())
                       : PQsendQueryParams(connection_.get(), sql.c_str(), static_cast<int>(values.size()),
                                           nullptr, values.data(), nullptr, nullptr, 0);
    if (is_sent == 0) fail();
    flush();
  }

  void flush() {
    for (int pending = 0; (pending = PQflush(connection_.get())) != 0;) {
      if (pending < 0) fail();
      await(POLLIN | POLLOUT);
    }
  }

  /// Until the server is ready for the next statement, or for the rows of a COPY.
  void receive(const Visit& visit) {
    Result error(nullptr, PQclear);
    std::vector<std::string_view> row;
    while (Result result = next_result()) {
      if (PQresultStatus(result.get()) == PGRES_COPY_IN) return;
      row.resize(static_cast<std::size_t>(PQnfields(result.get())));
      for (int i = 0; visit && i < PQntuples(result.get()); ++i) {
        for (std::size_t column = 0; column < row.size(); ++column)
          row[column] = PQgetvalue(result.get(), i, static_cast<int>(column));
        visit(row);
      }
      if (PQresultStatus(result.get()) == PGRES_FATAL_ERROR && !error) error = std::move(result);
    }
    if (error) fail(PQresultErrorMessage(error.get()), kind_of_state(field(error.get(), PG_DIAG_SQLSTATE)));
  }

  Result next_result() {
    while (PQisBusy(connection_.get()) != 0) await(POLLIN);
    return {PQgetResult(connection_.get()), PQclear};
  }

  void await(short events) {
    if (!wait_for(connection_.get(), events, Clock::now() + patience_)) fail("no answer in time");
    if (PQconsumeInput(connection_.get()) == 0) fail();
  }

  /// Only the first line is kept: the later ones quote the row, with its holder.
  [[noreturn]] void fail(std::string_view cause = {}, Kind kind = Kind::passing) const {
    if (cause.empty()) cause = PQerrorMessage(connection_.get());
    throw StoreError(kind, concat("PostgreSQL: ", cause.substr(0, cause.find('\n'))));
  }

  const std::chrono::milliseconds timeout_;
  std::chrono::milliseconds patience_ = timeout_;  ///< How long the server may stay silent.
  std::string warning_;
  Connection connection_;
};

}  // namespace

std::unique_ptr<Database> open_postgres(const StoreOptions& options) {
  return std::make_unique<Postgres>(options);
}

}  // namespace idngate::store
