#include "service/base/json.hpp"

#include <string>

#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

TEST_CASE("text is plain unless one of its bytes needs care, wherever that byte stands") {
  std::size_t wrong = 0;
  std::size_t plain = 0;
  for (std::size_t size = 1; size <= 25; ++size) {
    for (std::size_t place = 0; place < size; ++place) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string text(size, 'a');
        text[place] = static_cast<char>(byte);
        const bool expected = byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
        wrong += json::is_plain(text) == expected ? 0 : 1;
        plain += expected ? 1 : 0;
      }
    }
  }
  CHECK(wrong == 0);
  CHECK(plain == 93 * 25 * 26 / 2);
}

}  // namespace
}  // namespace idngate::test
