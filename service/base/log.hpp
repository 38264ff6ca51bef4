#pragma once

#include <string>
#include <string_view>

/// The service's log, on standard error. A message is one line of ASCII whatever is put into it, so no
/// U-label and no forged line can get in.
namespace idngate::log {

/// While this lives, messages are written by a thread of their own. Without it they go nowhere.
class Session {
 public:
  /// `format` is "text" or "json", and `level` is "info", "warning" or "error".
  Session(const std::string& format, const std::string& level);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();
};

void info(std::string_view message);
void warning(std::string_view message);
void error(std::string_view message);

}  // namespace idngate::log
