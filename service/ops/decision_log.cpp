#include "service/ops/decision_log.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <thread>

#include "core/base/unicode.hpp"
#include "service/base/json.hpp"
#include "service/base/log.hpp"
#include "service/render/verdict.hpp"

namespace idngate::ops {
namespace {

constexpr std::size_t max_waiting_bytes = std::size_t{32} << 20;

/// Neither this nor a write ever waits for the reader of a pipe. Gives -1 for a FIFO that has no reader yet.
int open_for_appending(const std::string& path) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0640);
  if (file >= 0) return file;
  const bool lacks_reader = errno == ENXIO;
  const std::string cause = last_system_error();
  if (std::error_code unknown; lacks_reader && std::filesystem::is_fifo(path, unknown)) return -1;
  throw std::runtime_error(concat("cannot open the decision log ", path, ": ", cause));
}

std::size_t count_lines(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count(text, '\n'));
}

void write_occasion(json::Writer& out, const Occasion& occasion, std::string_view time, std::size_t index) {
  out.field("time", json::Plain{time});
  out.nullable("request_id", occasion.request_id);
  out.field("route", json::Plain{occasion.route});
  out.field("revision", json::Plain{occasion.revision});
  if (const std::string_view registrar = occasion.registrar_of(index); !registrar.empty())
    out.field("registrar", registrar);
  if (!occasion.client_transaction.empty()) out.field("cl_trid", occasion.client_transaction);
  if (occasion.action.empty()) return;
  out.field("action", json::Plain{occasion.action});
  out.field("held", occasion.held);
  if (!occasion.round.empty()) out.field("round", json::Plain{occasion.round});
  if (occasion.is_dry_run) out.field("dry_run", true);
}

void write_verdict(json::Writer& out, const Verdict& verdict) {
  out.nullable("name", verdict.name);
  if (!verdict.u_label.empty()) out.field("u_label", to_utf8(verdict.u_label));
  out.nullable("tag", verdict.tag());
  out.field("allowed", verdict.allowed());
  out.field("epp", verdict.epp_code());
  if (contains(verdict.lifted, lists::reserved_name)) out.field("allow_reserved", true);
  if (verdict.terms.lists) {
    const std::vector<std::string> named = lists::lists_to_lift(verdict.terms.lists->allow, false);
    if (!named.empty()) out.key("allow").array(named);
  }
  const auto by_list =
      std::ranges::find_if(verdict.reasons, [](const Reason& reason) { return reason.list != nullptr; });
  if (by_list != verdict.reasons.end()) out.field("list", by_list->list_name());
  if (!verdict.collides_with.empty()) out.field("collides_with", verdict.collides_with);
  out.key("reasons").array(verdict.reasons,
                           [&](const Reason& reason) { out.value(kind_of(reason.code).name); });
  if (!verdict.reasons.empty()) render::reasons(out, verdict.reasons, "details");
}

}  // namespace

DecisionLog::DecisionLog(std::string path)
    : path_(std::move(path)),
      file_(open_for_appending(path_)),
      ticker_(std::chrono::milliseconds(50), [this](const std::stop_token&) { write_waiting(); }) {}

void DecisionLog::record(std::span<const Verdict> verdicts, const Occasion& occasion) {
  const std::string time = timestamp();
  std::string lines;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    json::append_object(lines, [&](json::Writer& out) {
      write_occasion(out, occasion, time, i);
      write_verdict(out, verdicts[i]);
    });
  }
  add(lines, verdicts.size());
}

void DecisionLog::record_outcome(std::string_view name, int epp_code, std::span<const bundle::Move> moves,
                                 const Occasion& occasion) {
  std::string line;
  json::append_object(line, [&](json::Writer& out) {
    write_occasion(out, occasion, timestamp(), 0);
    out.nullable("name", name.substr(0, max_name_length));
    out.field("epp", epp_code);
    out.key("moves").array(moves, [&](const bundle::Move& move) { out.value(move.name); });
  });
  add(line, 1);
}

void DecisionLog::add(const std::string& lines, std::size_t count) {
  // Right-to-left text and look-alikes must not change how a line reads in a terminal.
  const std::string text = json::in_ascii(lines);
  const std::scoped_lock lock(mutex_);
  if (waiting_.size() < max_waiting_bytes) {
    waiting_ += text;
  } else {
    lost_lines_ += count;
  }
}

void DecisionLog::reopen() {
  must_reopen_ = true;
  ticker_.wake();
}

void DecisionLog::finish(Clock::time_point end) {
  while (!write_waiting() && Clock::now() < end) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  const std::scoped_lock lock(writing_, mutex_);
  lost_lines_ += count_lines(std::exchange(unwritten_, {})) + count_lines(std::exchange(waiting_, {}));
  report_lost_lines("the decision log ends");
}

/// Returns whether no line is left to write.
bool DecisionLog::write_waiting() {
  const std::scoped_lock writing(writing_);
  if (!unwritten_.empty()) write_unwritten();
  if (unwritten_.empty()) {
    std::unique_lock lock(mutex_);
    unwritten_.swap(waiting_);
    lock.unlock();
    if (!unwritten_.empty()) write_unwritten();
  } else if (lost_lines_ != reported_lines_) {
    report_failure("its reader does not keep up, so lines are lost");
  }
  // Only now, so that the lines from before a rotation go to the old file.
  reopen_if_due();
  return unwritten_.empty();
}

void DecisionLog::reopen_if_due() {
  if (!must_reopen_.exchange(false) && file_.get() >= 0) return;
  try {
    file_.reset(open_for_appending(path_));
  } catch (const std::runtime_error& error) {
    if (file_.get() >= 0 || !std::exchange(is_failing_, true)) log::error(error.what());
  }
}

/// What a slow reader does not take in a moment stays for the next time. What a fault keeps out is lost.
void DecisionLog::write_unwritten() {
  if (file_.get() < 0) return;
  // After a fault, the line that it cut short gets its end, so that the next one is whole.
  if (was_line_cut_ && ::write(file_.get(), "\n", 1) == 1) was_line_cut_ = ends_in_mid_line_ = false;
  const Clock::time_point end = Clock::now() + std::chrono::milliseconds(20);
  std::string_view rest = unwritten_;
  bool is_fault = was_line_cut_;
  while (!rest.empty() && !is_fault) {
    const ssize_t size = ::write(file_.get(), rest.data(), rest.size());
    if (size > 0) ends_in_mid_line_ = rest[static_cast<std::size_t>(size) - 1] != '\n';
    rest.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    is_fault = size <= 0 && errno != EAGAIN;
    pollfd room{file_.get(), POLLOUT, 0};
    if (size <= 0 && !is_fault && (Clock::now() >= end || poll(&room, 1, 20) <= 0)) break;
  }
  if (is_fault) {
    report_failure(last_system_error());
    lost_lines_ += count_lines(std::exchange(rest, {}));
    was_line_cut_ = ends_in_mid_line_;
  } else if (rest.empty()) {
    is_failing_ = false;
    report_lost_lines("the decision log is written again");
  }
  unwritten_.erase(0, unwritten_.size() - rest.size());
}

void DecisionLog::report_failure(std::string_view cause) {
  if (!std::exchange(is_failing_, true))
    log::error(concat("cannot write the decision log ", path_, ": ", cause));
}

void DecisionLog::report_lost_lines(std::string_view occasion) {
  const std::size_t lost = lost_lines_;
  if (lost != reported_lines_)
    log::warning(concat(occasion, "; lines lost: ", lost - std::exchange(reported_lines_, lost)));
}

}  // namespace idngate::ops
