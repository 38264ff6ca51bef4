#include "service/ops/decision_log.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "service/base/json.hpp"
#include "service/base/log.hpp"

namespace idngate::ops {
namespace {

constexpr std::size_t max_waiting_bytes = std::size_t{32} << 20;

int open_for_appending(const std::string& path) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0640);
  if (file < 0)
    throw std::runtime_error(concat("cannot open the decision log ", path, ": ", last_system_error()));
  return file;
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
    const Verdict& verdict = verdicts[i];
    const std::string_view registrar = occasion.registrar_of(i);
    json::append_object(lines, [&](json::Writer& out) {
      out.field("time", json::Plain{time});
      out.nullable("request_id", occasion.request_id);
      out.field("route", json::Plain{occasion.route});
      out.field("revision", json::Plain{occasion.revision});
      if (!registrar.empty()) out.field("registrar", registrar);
      if (!occasion.client_transaction.empty()) out.field("cl_trid", occasion.client_transaction);
      out.nullable("name", verdict.name);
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
      // Reasons go by their codes, because their messages spell out characters.
      out.key("reasons").array(verdict.reasons,
                               [&](const Reason& reason) { out.value(kind_of(reason.code).name); });
    });
  }
  const std::scoped_lock lock(mutex_);
  if (waiting_.size() < max_waiting_bytes) {
    waiting_ += lines;
  } else {
    lost_lines_ += verdicts.size();
  }
}

void DecisionLog::write_waiting() {
  std::string lines;
  {
    const std::scoped_lock lock(mutex_);
    lines.swap(waiting_);
  }
  try {
    if (must_reopen_.exchange(false)) file_.reset(open_for_appending(path_));
  } catch (const std::runtime_error& error) {
    log::error(error.what());
  }
  if (lines.empty()) return;

  if (ends_in_mid_line_) ends_in_mid_line_ = !write("\n").empty();
  const std::string_view unwritten = ends_in_mid_line_ ? lines : write(lines);
  if (!unwritten.empty()) {
    if (!is_failing_) log::error(concat("cannot write the decision log ", path_, ": ", last_system_error()));
    ends_in_mid_line_ |=
        unwritten.size() < lines.size() && lines[lines.size() - unwritten.size() - 1] != '\n';
    lost_lines_ += static_cast<std::size_t>(std::ranges::count(unwritten, '\n'));
  } else if (const std::size_t lost = lost_lines_; lost != reported_lines_) {
    log::warning(concat("the decision log is written again; lines lost: ",
                        lost - std::exchange(reported_lines_, lost)));
  }
  is_failing_ = !unwritten.empty();
}

/// Returns what the disk did not take.
std::string_view DecisionLog::write(std::string_view lines) {
  while (!lines.empty()) {
    const ssize_t size = ::write(file_.get(), lines.data(), lines.size());
    if (size <= 0) break;
    lines.remove_prefix(static_cast<std::size_t>(size));
  }
  return lines;
}

}  // namespace idngate::ops
