#include "service/http/request_reader.hpp"

#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

using Progress = http::RequestReader::Progress;

/// What a connection makes of bytes that come `step` at a time: "GET /a body|", or a status.
std::string events_of(std::string_view wire, std::size_t step) {
  http::RequestReader reader;
  http::Response refusal;
  std::string events;
  std::string_view unread = wire.substr(0, 0);
  for (;;) {
    const Progress progress = reader.read(unread, refusal);
    const http::Request& request = reader.request();
    if (progress == Progress::failed) return concat(events, refusal.status);
    if (progress == Progress::complete) {
      append(events, request.method, ' ', request.target, ' ', request.body, request.authorization, '|');
      continue;
    }
    REQUIRE(unread.size() <= http::max_head_size);
    if (unread.end() == wire.end()) return events;
    unread = {unread.begin(), unread.end() + std::min<std::size_t>(step, wire.end() - unread.end())};
  }
}

void expect(const std::string& wire, const std::string& events) {
  for (const std::size_t step : {wire.size() < 1000 ? 1U : 700U, 7000U, 1U << 24})
    CHECK_MESSAGE(events_of(wire, step) == events, wire.substr(0, 100), " by ", step);
}

const std::string post = "POST /a HTTP/1.1\r\n";
const std::string chunked = post + "Transfer-Encoding: chunked\r\n\r\n";

}  // namespace

TEST_CASE("requests are read however the bytes are cut") {
  expect(post + "Content-Length: 2\r\n\r\nhi\r\nGET http://host/b?c HTTP/1.0\r\n\r\n",
         "POST /a hi|GET /b?c |");
  expect(chunked + "2;note\r\nhi\r\n1\r\n!\r\n0\r\nAuthorization: ignored\r\n\r\n" + post + "\r\n",
         "POST /a hi!|POST /a |");
}

TEST_CASE("framing that two parties could read differently is refused") {
  for (const std::string fields :
       {"Content-Length: 2\r\nTransfer-Encoding: chunked", "Transfer-Encoding: chunked\r\nContent-Length: 2",
        "Content-Length: 2\r\nContent-Length: 3", "Content-Length: -1", "Transfer-Encoding: gzip",
        "Transfer-Encoding: chunked, identity", "Transfer-Encoding : chunked"}) {
    expect(concat(post, fields, "\r\n\r\n0\r\n\r\n"), "400");
  }
  expect("POST /a HTTP/1.0\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n", "400");
  expect(chunked + "zz\r\n\r\n", "400");
  expect(post + "Expect: magic\r\n\r\n", "417");
}

TEST_CASE("the limits hold to the byte") {
  const auto head_of = [](std::size_t size) {
    return post + "X: " + std::string(size - post.size() - 7, 'x') + "\r\n\r\n";
  };
  expect(head_of(http::max_head_size), "POST /a |");
  expect(head_of(http::max_head_size + 1), "431");
  expect("GET /" + std::string(20'000, 'x'), "431");
  const std::string body(http::max_body_size, 'x');
  expect(concat(post, "Content-Length: ", body.size(), "\r\n\r\n", body), "POST /a " + body + '|');
  expect(concat(post, "Content-Length: ", body.size() + 1, "\r\n\r\n"), "413");
  expect(chunked + "100000\r\n" + body + "\r\n1\r\nx\r\n", "413");
  expect(chunked + "1;" + std::string(20'000, 'x'), "431");
  expect(chunked + "0\r\nX: " + std::string(20'000, 'x'), "431");
}

}  // namespace idngate::test
