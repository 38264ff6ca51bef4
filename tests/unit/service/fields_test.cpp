#include "service/api/fields.hpp"

#include "service/base/json.hpp"
#include "service/http/message.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

using api::BodyShape;
using api::Field;

constexpr api::FieldSet known_fields = {Field::name, Field::tag, Field::convert, Field::registrar,
                                        Field::limit};

template <class Read>
std::string refusal_by(Read read) {
  try {
    read();
    return "none";
  } catch (const http::Problem& problem) {
    return concat(problem.status(), ' ', problem.what());
  }
}

}  // namespace

TEST_CASE("fields are read from JSON and from a query alike") {
  const api::Arguments body = api::read_json(
      R"({"name": "\u00fc b", "tag": null, "convert": true, "limit": 7})", BodyShape::object, known_fields);
  const api::Arguments query = api::read_query("name=%C3%BC+b&convert=true&limit=7", known_fields);
  CHECK(body.items.at(0)[Field::name] == "ü b");
  CHECK_FALSE(body.items[0].given.has(Field::tag));
  CHECK(body.items == query.items);
  CHECK(json::string("a\"\\\n\xFFü") == "\"a\\\"\\\\\\u000A\uFFFDü\"");
}

TEST_CASE("a refusal names the cause") {
  for (const auto& [text, cause] :
       Files{{"[]", "400 The body must be a JSON object"},
             {"{\"name\":", "400 The body is not valid JSON at byte 9"},
             {R"({"name":"a"} x)", "400 The body is not valid JSON"},
             {R"({"lang":"de"})",
              "400 Unknown field \"lang\"; this call takes name, tag, convert, registrar, limit"},
             {R"({"tag":null,"tag":"a"})", "400 The field \"tag\" is given twice"},
             {R"({"name":["a"]})", "400 The field \"name\" must be a string"},
             {R"({"registrar":7})", "400 The field \"registrar\" must be a string"},
             {R"({"name":{}})", "400 The field \"name\" must be a string"},
             {R"({"convert":"true"})", "400 The field \"convert\" must be true or false"},
             {R"({"limit":-1})", "400 The field \"limit\" must be a whole number"}}) {
    const std::string& body = text;
    CHECK_MESSAGE(
        refusal_by([&] { api::read_json(body, BodyShape::object, known_fields); }).starts_with(cause), body);
  }
  for (const std::string body : {"{}", R"({"checks":{}})", R"({"checks":[1]})", R"({"checks":[[]]})",
                                 R"({"checks":[],"checks":[]})", R"({"checks":null})"}) {
    CHECK_MESSAGE(refusal_by([&] {
                    api::read_json(body, BodyShape::batch, known_fields);
                  }).starts_with("400 The body must be a JSON object like"),
                  body);
  }
  CHECK(refusal_by([] { api::read_json(R"({"checks":[{},{"name":1}]})", BodyShape::batch, known_fields); }) ==
        "400 The field \"name\" of check 2 must be a string");
  for (const std::string query :
       {"name=%", "name=%4", "name=%zz", "name=%FF", "name=a&name=b", "convert=yes", "limit=x", "x=1"}) {
    CHECK_MESSAGE(refusal_by([&] { api::read_query(query, known_fields); }).starts_with("400 "), query);
  }
}

TEST_CASE("what the quick JSON reader takes, the full one reads the same") {
  Dice dice(5);
  int taken = 0;
  for (int i = 0; i < 100'000; ++i) {
    const BodyShape shape = static_cast<BodyShape>(i % 3);
    std::string body = shape == BodyShape::command ? R"({"name": "a.pl","registrar": 17,"convert":false})"
                                                   : R"({"name": "a.pl","tag":"" , "convert":false})";
    if (shape == BodyShape::batch) body = concat(R"({"checks": [)", body, R"(,{"convert":true}]} )");
    for (std::size_t edits = dice.below(3); edits > 0; --edits) {
      const std::string insertion = dice.text<char>("\"\\{}[]:, \n\f\x01\x7F\xC3t0", 0, 1);
      const std::size_t at = dice.below(body.size());
      body.replace(at, dice.below(2), insertion);
    }
    const auto quick = api::read_simple_json(body, shape, known_fields);
    if (!quick) continue;
    INFO(body);
    REQUIRE(quick->items == api::read_any_json(body, shape, known_fields).items);
    ++taken;
  }
  CHECK(taken > 30'000);
  CHECK(taken < 70'000);
}

}  // namespace idngate::test
