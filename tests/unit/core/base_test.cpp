#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "core/base/digest.hpp"
#include "core/base/encoding.hpp"
#include "core/base/xml.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {

using namespace std::string_literals;

TEST_CASE("a time gives the UTC date that it falls on") {
  CHECK(parse_moment("2003-09-11T24:00:00Z") == start_of(parse_date("2003-09-12").value()));
  for (const auto& [text, date] :
       std::map<std::string, std::string>{{"2004-02-29", "2004-02-29"},
                                          {"2003-09-11T00:30:00+02:00", "2003-09-10"},
                                          {"2003-09-10t23:30:00.25-01:00", "2003-09-11"},
                                          {"2016-12-31 23:59:60z", "2016-12-31"},
                                          {"1969-12-31T12:00:00Z", "1969-12-31"}}) {
    CHECK(to_string(day_of(parse_moment(text).value())) == date);
  }
  for (const std::string text :
       {"", "2003-02-29", "2003-9-11", "11.09.2003", "2003-09-11T10:00:00", "2003-09-11T24:00:01Z",
        "2003-09-11T24:00:00.5Z", "2003-09-11T10:00:00.Z", "2003-09-11T10:00:00+0200"}) {
    CHECK_MESSAGE(!parse_moment(text), text);
  }
}

TEST_CASE("saved text reads the same in each encoding") {
  for (const std::string& bytes :
       {"aüb"s, "\uFEFFaüb"s,
        "\xFF\xFE"
        "a\0\xFC\0b\0"s,
        "\xFE\xFF\0a\0\xFC\0b"s, "a\0\xFC\0b\0"s, "\0a\0\xFC\0b"s, "\xFF\xFE\0\0a\0\0\0\xFC\0\0\0b\0\0\0"s}) {
    CHECK(decode_saved_text(bytes) == "aüb");
  }
  CHECK(join(split_lines("a\r\nb\rc\n\nd"), "|") == "a|b|c||d");
}

TEST_CASE("a surrogate pair survives any cut of the stream") {
  std::string bytes = "x\0"s;
  std::string expected = "x";
  for (int i = 0; i < 5000; ++i) {
    bytes += "\x40\xD8\x00\xDC"s;
    expected += "\U00020000";
  }
  for (const std::size_t cut : {1U, 3U, 4U, 5U, 20'001U}) {
    Transcoder transcoder("UTF-16LE");
    std::string text;
    for (const std::string& piece : {bytes.substr(0, cut), bytes.substr(cut), ""s})
      transcoder.convert(piece, text);
    CHECK(text == expected);
  }
}

TEST_CASE("XML is read in the code page that it declares") {
  const auto text_in = [](const std::string& encoding) {
    return xml::Document(concat("<?xml version='1.0' encoding='", encoding, "'?><a>\xBF</a>"), {})
        .root()
        .text;
  };
  CHECK(text_in("windows-1250") == "ż");
  CHECK(text_in("windows-1251") == "ї");
  CHECK_THROWS_WITH(text_in("klingon"), "the declared encoding \"klingon\" is unknown");
}

TEST_CASE("foreign text stays text") {
  CHECK(xml::escape("<a b=\"&\">\x01\xFF\uFFFF\n") == "&lt;a b=&quot;&amp;&quot;&gt;\uFFFD\uFFFD\uFFFD&#10;");
  CHECK(printable("a\x1B[2J\u202Eü") == "a\uFFFD[2J\uFFFDü");
  CHECK(quote(std::string(79, 'a') + "üü") == '"' + std::string(79, 'a') + "\uFFFD...\"");
}

TEST_CASE("a digest is SHA-256, of bytes or of a file that takes several pieces") {
  CHECK(digest_of("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  const std::string million(1'000'000, 'a');
  const std::string path = std::filesystem::temp_directory_path() / concat("idngate-digest-", getpid());
  std::ofstream(path) << million;
  CHECK(digest_of_file(path) == "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
  CHECK((read_file(path) == million));
  std::filesystem::remove(path);
}

TEST_CASE("each reason fits EPP") {
  for (const ReasonKind& kind : reason_kinds) {
    CHECK(kind.epp_reason.size() <= 32);
    CHECK(&kind_of(parse_reason_code(kind.name).value()) == &kind);
  }
}

}  // namespace idngate::test
