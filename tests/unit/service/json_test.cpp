#include "service/base/json.hpp"

#include <nlohmann/json.hpp>

#include <string>

#include "core/base/unicode.hpp"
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

TEST_CASE("a nested value is the same value, as a string of ASCII") {
  Dice dice(1);
  for (int i = 0; i < 2000; ++i) {
    const std::u32string label = dice.text<char32_t>(U"a-é多\U00020000", 0, 63);
    const std::string text = to_utf8(dice.text<char32_t>(U"a,\"\\\n\x7Fé\U00020000", 0, 12));
    const auto write = [&](json::Writer& out) {
      out.object([&] {
        out.field("label", json::PlainCodePoints{label});
        out.any_key(text).array(std::array{text, text + '\xFF'});
        out.key("empty").object([] {});
      });
    };
    const nlohmann::json expected = {{"label", to_utf8(label)},
                                     {text, nlohmann::json::array({text, text + "\uFFFD"})},
                                     {"empty", nlohmann::json::object()}};
    const nlohmann::json both = nlohmann::json::parse(json::text_of([&](json::Writer& out) {
      out.object([&] {
        out.key("nested").nested([&] { write(out); });
        write(out.key("bare"));
      });
    }));
    const std::string nested = both.at("nested");
    REQUIRE(is_ascii(nested));
    REQUIRE(nlohmann::json::parse(nested) == expected);
    REQUIRE(both.at("bare") == expected);
    REQUIRE(nlohmann::json::parse(json::in_ascii(json::text_of(write))) == expected);
  }
}

}  // namespace
}  // namespace idngate::test
