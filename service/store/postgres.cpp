#include <poll.h>

#include <array>
#include <utility>

#include "core/base/text.hpp"
#include "service/store/postgres_connect.hpp"
#include "service/store/postgres_rows.hpp"
#include "service/store/postgres_sessions.hpp"

namespace idngate::store {
namespace {

using namespace std::chrono_literals;
using Kind = StoreError::Kind;

constexpr SqlFragments postgres_fragments = {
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
  if (state == "22P05") return Kind::bad_value;  // untranslatable_character
  // Class 42 has missing privileges and tables that are not as expected. 3F000 is a missing schema.
  return state.starts_with("42") || state == "3F000" ? Kind::lasting : Kind::passing;
}

/// It sets nothing for the session and prepares no statement. Behind PgBouncer in transaction mode, either
/// would reach other clients and be lost to this one.
class Postgres final : public Database {
 public:
  explicit Postgres(const StoreOptions& options)
      : timeout_(options.timeout),
        must_be_writable_(options.must_be_writable),
        connection_(connect_to_primary(options)) {
    PQsetnonblocking(connection_.get(), 1);
    PQsetNoticeReceiver(connection_.get(), note_warning, this);
  }

  const SqlFragments& sql_fragments() const override { return postgres_fragments; }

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
    // A pipeline takes no script of several statements.
    if (contains(sql, ';')) send_queued();
    queue(sql, parameters, visit);
    send_queued();
  }

  void queue(const std::string& sql, Parameters parameters = {}, const Visit& visit = {}) override {
    queued_.push_back({sql, {parameters.begin(), parameters.end()}, visit});
  }

  void flush() override {
    if (!is_in_transaction_ && !queued_.empty()) {
      // Several statements in one message are one transaction, which is as far as SET LOCAL goes.
      patience_ = timeout_ + grace;
      ask_whether_read_only();
      queued_.insert(queued_.begin(), {concat("SET LOCAL statement_timeout = ", timeout_.count())});
    }
    send_queued();
  }

  void scan(const std::string& sql, Parameters parameters, const Visit& visit) override {
    send_queued();
    require_answered();
    const std::array<Statement, 1> query{{{sql, {parameters.begin(), parameters.end()}, visit}}};
    send_with_parameters(query[0]);
    push_output();
    PQsetSingleRowMode(connection_.get());
    receive(query);
  }

  void insert(std::string_view table, std::string_view columns,
              const std::function<void(std::vector<Cell>&)>& next) override {
    // COPY is quicker for many rows, but takes round trips of its own.
    constexpr std::size_t most_rows_queued = 256;
    std::vector<std::vector<Cell>> rows;
    std::vector<Cell> cells;
    for (next(cells); !cells.empty() && rows.size() < most_rows_queued; next(cells)) rows.push_back(cells);
    if (cells.empty()) return queue_insert(table, columns, rows);

    send_queued();  // libpq allows no COPY in a pipeline.
    run(concat("COPY ", table, " (", columns, ") FROM STDIN"));
    constexpr std::size_t piece_size = std::size_t{64} << 10;
    std::string text;
    for (const std::vector<Cell>& row : rows) append_copy_row(text, row);
    while (!cells.empty()) {
      append_copy_row(text, cells);
      next(cells);
      if (text.size() < piece_size && !cells.empty()) continue;
      if (PQputCopyData(connection_.get(), text.data(), static_cast<int>(text.size())) != 1) fail();
      if (!cells.empty()) push_output();
      text.clear();
    }
    if (PQputCopyEnd(connection_.get(), nullptr) != 1) fail();
    push_output();
    receive({});
  }

  void begin(Purpose purpose) override {
    const bool is_long = purpose == Purpose::read || purpose == Purpose::migration;
    is_in_transaction_ = true;
    patience_ = timeout_ + grace;
    // At a stricter level, a writer would not see what the previous holder of its lock wrote. The timeouts
    // make the server let go of the locks of a replica that has given up or hangs.
    queue(concat("BEGIN ISOLATION LEVEL ",
                 purpose == Purpose::read ? "REPEATABLE READ READ ONLY" : "READ COMMITTED"));
    queue(concat("SET LOCAL statement_timeout = ", is_long ? 0 : timeout_.count()));
    queue(concat("SET LOCAL lock_timeout = ", timeout_.count()));
    queue(concat("SET LOCAL idle_in_transaction_session_timeout = ", 2 * timeout_.count()));
    ask_whether_read_only();
    if (purpose == Purpose::lease) {
      queue("SET LOCAL synchronous_commit = local");
    } else if (purpose != Purpose::read) {
      // Whatever the role's settings, a commit waits for a synchronous standby, and tells if it did not.
      queue("SET LOCAL client_min_messages = warning");
      queue(
          "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') "
          "IN ('off', 'local')");
    }
    if (purpose == Purpose::lease || purpose == Purpose::migration)
      queue("SELECT pg_advisory_xact_lock(hashtextextended('idngate (schema)', 0))");
    if (purpose != Purpose::migration) return;
    send_queued();
    patience_ = 1h;
  }

  // When someone cancels the wait for a synchronous standby, COMMIT succeeds with only a warning.
  void commit() override {
    warning_.clear();
    run("COMMIT");
    is_in_transaction_ = false;
    if (!warning_.empty()) fail(warning_);
  }

  void roll_back() override {
    queued_.clear();
    is_in_transaction_ = false;
    if (PQtransactionStatus(connection_.get()) != PQTRANS_IDLE) run("ROLLBACK");
    if (std::exchange(has_waited_in_vain_, false)) end_silent_lock_holders(*this, timeout_);
  }

  bool is_alive() override {
    // An idle connection has nothing to read, unless the server has said goodbye.
    pollfd socket{PQsocket(connection_.get()), POLLIN, 0};
    return queued_.empty() && PQtransactionStatus(connection_.get()) == PQTRANS_IDLE &&
           poll(&socket, 1, 0) == 0;
  }

 private:
  using Result = std::unique_ptr<PGresult, void (*)(PGresult*)>;

  struct Statement {
    std::string sql;
    std::vector<std::string> parameters;
    Visit visit;
  };

  static std::string_view field(const PGresult* result, int code) {
    const char* value = PQresultErrorField(result, code);
    return value != nullptr ? value : "";
  }

  static void note_warning(void* self, const PGresult* notice) {
    if (field(notice, PG_DIAG_SEVERITY_NONLOCALIZED) == "WARNING")
      static_cast<Postgres*>(self)->warning_ = field(notice, PG_DIAG_MESSAGE_PRIMARY);
  }

  /// The rows are one parameter. With one for each cell, the server takes longer to parse than to insert.
  void queue_insert(std::string_view table, std::string_view columns,
                    const std::vector<std::vector<Cell>>& rows) {
    if (rows.empty()) return;
    queue(concat("INSERT INTO ", table, " (", columns, ") SELECT ", columns,
                 " FROM json_populate_recordset(NULL::", table, ", $1)"),
          {as_json_objects(columns, rows)});
  }

  /// After a statement that got no answer, waiting for it again would double the timeout.
  void require_answered() const {
    if (PQtransactionStatus(connection_.get()) == PQTRANS_ACTIVE ||
        PQpipelineStatus(connection_.get()) != PQ_PIPELINE_OFF)
      fail("no answer in time");
  }

  /// One round trip: a simple query if nothing has parameters, and else a pipeline.
  void send_queued() {
    if (queued_.empty()) return;
    const std::vector<Statement> statements = std::exchange(queued_, {});
    require_answered();
    if (std::ranges::all_of(statements, [](const Statement& each) { return each.parameters.empty(); })) {
      std::string script;
      for (const Statement& statement : statements) append(script, script.empty() ? "" : "; ", statement.sql);
      if (PQsendQuery(connection_.get(), script.c_str()) == 0) fail();
    } else {
      if (PQenterPipelineMode(connection_.get()) == 0) fail();
      for (const Statement& statement : statements) send_with_parameters(statement);
      if (PQpipelineSync(connection_.get()) == 0) fail();
    }
    push_output();
    receive(statements);
  }

  void send_with_parameters(const Statement& statement) {
    std::vector<const char*> values;
    values.reserve(statement.parameters.size());
    for (const std::string& value : statement.parameters) values.push_back(value.c_str());
    if (PQsendQueryParams(connection_.get(), statement.sql.c_str(), static_cast<int>(values.size()), nullptr,
                          values.data(), nullptr, nullptr, 0) == 0)
      fail();
  }

  void push_output() {
    for (int pending = 0; (pending = PQflush(connection_.get())) != 0;) {
      if (pending < 0) fail();
      await(POLLIN | POLLOUT);
    }
  }

  /// Until the server is ready for the next message, or for the rows of a COPY.
  void receive(std::span<const Statement> statements) {
    Result error(nullptr, PQclear);
    while (Result result = next_of_message()) {
      const ExecStatusType status = PQresultStatus(result.get());
      if (status == PGRES_COPY_IN) return;
      if (!statements.empty() && statements[0].visit) visit_rows(result.get(), statements[0].visit);
      if (!statements.empty() && status != PGRES_SINGLE_TUPLE) statements = statements.subspan(1);
      if (status == PGRES_FATAL_ERROR && !error) error = std::move(result);
      if (error && PQstatus(connection_.get()) == CONNECTION_BAD) break;
    }
    const std::string_view state = error ? field(error.get(), PG_DIAG_SQLSTATE) : "";
    has_waited_in_vain_ |= state == "55P03" || state == "57014";  // lock_not_available, query_canceled
    if (error) fail(PQresultErrorMessage(error.get()), kind_of_state(state));
    if (must_be_writable_ && (must_ask_ ? is_read_only_ : is_reported_read_only()))
      fail("the server has been set to read-only");
  }

  bool is_reported_read_only() const {
    const char* setting = PQparameterStatus(connection_.get(), "default_transaction_read_only");
    return setting != nullptr && setting == std::string_view("on");
  }

  void ask_whether_read_only() {
    if (must_ask_)
      queue("SHOW default_transaction_read_only", {}, [this](Row row) { is_read_only_ = row[0] == "on"; });
  }

  static void visit_rows(const PGresult* result, const Visit& visit) {
    std::vector<std::string_view> row(static_cast<std::size_t>(PQnfields(result)));
    for (int i = 0; i < PQntuples(result); ++i) {
      for (std::size_t column = 0; column < row.size(); ++column)
        row[column] = PQgetvalue(result, i, static_cast<int>(column));
      visit(row);
    }
  }

  /// Null at the end. In a pipeline, libpq also gives a null after each statement.
  Result next_of_message() {
    Result result = next_result();
    if (PQpipelineStatus(connection_.get()) == PQ_PIPELINE_OFF) return result;
    if (!result) result = next_result();
    if (!result) fail();
    if (PQresultStatus(result.get()) != PGRES_PIPELINE_SYNC) return result;
    if (PQexitPipelineMode(connection_.get()) == 0) fail();
    return {nullptr, PQclear};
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
  const bool must_be_writable_;
  bool has_waited_in_vain_ = false;                ///< For a lock, in this transaction.
  std::chrono::milliseconds patience_ = timeout_;  ///< How long the server may stay silent.
  std::string warning_;
  bool is_in_transaction_ = false;  ///< Its BEGIN may still be queued.
  std::vector<Statement> queued_;
  Connection connection_;
  /// A writable server that is reported as read-only is behind a pooler, which will not report a later fence
  /// either.
  const bool must_ask_ = must_be_writable_ && is_reported_read_only();
  bool is_read_only_ = false;
};

}  // namespace

std::unique_ptr<Database> open_postgres(const StoreOptions& options) {
  try {
    auto database = std::make_unique<Postgres>(options);
    if (options.must_be_writable) *options.was_writable = true;
    return database;
  } catch (const NoWritableServer&) {
    // A replica that was given a read-only role only answers checks. One that could once write has been
    // fenced.
    if (!options.must_be_writable || *options.was_writable) throw;
    StoreOptions reading = options;
    reading.must_be_writable = false;
    auto database = std::make_unique<Postgres>(reading);
    if (!is_read_only_by_own_setting(*database)) throw;
    return database;
  }
}

}  // namespace idngate::store
