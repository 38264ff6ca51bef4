#include "service/base/log.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "service/base/json.hpp"

namespace idngate::log {
namespace {

std::shared_ptr<spdlog::logger> logger;
bool writes_json = false;

void write(spdlog::level::level_enum level, std::string_view message) {
  if (!logger) return;
  std::string line(message);
  std::ranges::replace_if(
      line, [](char c) { return c < ' ' || c > '~'; }, '?');
  if (writes_json) line = json::string(line);
  logger->log(level, spdlog::string_view_t(line));
}

}  // namespace

Session::Session(const std::string& format, const std::string& level) {
  writes_json = format == "json";
  spdlog::init_thread_pool(1024, 1);
  // Non-blocking, so that a reader of the log who stalls cannot stall the service.
  logger = spdlog::create_async_nb<spdlog::sinks::stderr_sink_mt>("idngate");
  logger->set_pattern(
      writes_json ? R"({"time":"%Y-%m-%dT%T.%eZ","level":"%l","message":%v})" : "%Y-%m-%dT%T.%eZ %l %v",
      spdlog::pattern_time_type::utc);
  logger->set_level(spdlog::level::from_str(level));
}

Session::~Session() {
  // The logger outlives the writer's thread, so that its sink is freed in an order that TSan can see.
  spdlog::shutdown();
  logger = nullptr;
}

void info(std::string_view message) { write(spdlog::level::info, message); }
void warning(std::string_view message) { write(spdlog::level::warn, message); }
void error(std::string_view message) { write(spdlog::level::err, message); }

}  // namespace idngate::log
