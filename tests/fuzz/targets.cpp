#include "tests/fuzz/targets.hpp"

#include <nlohmann/json.hpp>

#include <sstream>

#include "core/base/unicode.hpp"
#include "core/base/xml.hpp"
#include "core/check/check.hpp"
#include "core/check/load.hpp"
#include "core/check/record.hpp"
#include "core/idna/protocol.hpp"
#include "core/idna/punycode.hpp"
#include "core/input/formats/csv.hpp"
#include "core/lists/list.hpp"
#include "core/lists/read.hpp"
#include "core/policy/zone_file.hpp"
#include "core/table/read/read.hpp"
#include "core/table/write_lgr.hpp"
#include "service/api/command_request.hpp"
#include "service/epp/frame.hpp"
#include "service/epp/response.hpp"
#include "service/guard/answer.hpp"
#include "service/http/request_reader.hpp"
#include "service/render/verdict.hpp"
#include "tests/fuzz/packing.hpp"

namespace idngate::fuzz {
namespace {

constexpr Moment some_day = start_of(Day{20'000});

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

const PolicySet& shipped() {
  static const auto policies = load_policies(IDNGATE_SOURCE_DIR "/policies", some_day).policies;
  return *policies;
}

void names(std::string_view bytes) {
  for (const bool convert : {false, true}) {
    const Verdict verdict = check(shipped(), {bytes, "", some_day, convert});
    std::string text;
    json::append_object(text, [&](json::Writer& out) {
      render::verdict(out, verdict, "");
      render::variants(out, variants_of(verdict, 3));
    });
    require(nlohmann::json::accept(text), "a verdict is JSON");
    if (!verdict.allowed()) continue;
    require(idna::to_ace(verdict.u_label).value().view() == verdict.a_label(),
            "an allowed label survives the round trip");
    require(check(shipped(), {verdict.name, "", some_day}).allowed(),
            "an allowed name is allowed as it is committed");
  }
}

/// Checks a label made of the table's own entries, and lists its variants.
void use_table(table::Definition definition, IdnaVersion version) {
  const auto shared = std::make_shared<const table::Table>(std::move(definition));
  const table::Table& table = *shared;
  const table::VariantSettings settings{version, table::VariantMode::table};
  const collision::Relation relation({{"t", shared, settings, true}}, version, collision::Scope::zone);
  std::u32string label;
  for (const table::Entry& entry : table.definition().entries) {
    if (label.size() < 8) label += entry.text;
  }
  if (!idna::to_valid_ace(version, label)) return;
  table.judge(label);
  for (const table::ListedVariant& variant :
       list_variants(table::VariantGraph(table, settings, label), 5).variants) {
    require(relation.collide({variant.u_label}, {label}), "variants collide");
  }
}

void tables(std::string_view bytes) {
  Diagnostics diagnostics;
  FileReport report(diagnostics, "table");
  const table::Definition definition = table::read_table(bytes, report);
  // Larger ones only slow the search down.
  if (report.failed() || definition.entries.size() > 1000) return;
  use_table(definition, bytes.size() % 2 == 0 ? IdnaVersion::idna2003 : IdnaVersion::idna2008);
  const table::Definition again = table::read_table(write_lgr(definition, {}), report);
  require(!report.failed() && again.entries.size() == definition.entries.size(),
          "a written table reads back");
}

void zone_files(std::string_view bytes) {
  Diagnostics diagnostics;
  FileReport report(diagnostics, "zone");
  const auto read_base = [&](const std::string& path, std::size_t) {
    return path == "self" ? std::string(bytes) : R"({"rules": {"min_length": 2}, "reserved": ["r"]})";
  };
  require(!read_zone_file(bytes, report, read_base).settings.zones.empty() || report.failed(),
          "a zone file names a zone");
}

template <lists::Reading::Kind Kind, bool HasColumns = false>
void list_files(std::string_view bytes) {
  const lists::Columns columns =
      HasColumns ? lists::Columns{"Term", false, "Price", "From", "5"} : lists::Columns();
  Diagnostics diagnostics;
  FileReport report(diagnostics, "list");
  const auto has_zone = [](const std::string& zone) { return zone == "test"; };
  const lists::Content content =
      lists::read_list(bytes, {Kind, IdnaVersion::idna2008, columns, has_zone}, report);
  for (const std::string_view label : {"müller", "bank", "σοφός"}) {
    bool matches = false;
    for (std::size_t i = 0; i < content.patterns.all().size(); ++i)
      matches |= content.patterns.matches(i, label);
    require(content.patterns.any_matches(label) == matches, "the filter of patterns drops no match");
  }
  for (std::size_t i = 0; i < content.entry_count(); ++i) {
    const Label label = idna::from_ace(content.at(i).label).value();
    // A DNL is not made for one version of IDNA.
    require(Kind == lists::Reading::Kind::words || idna::to_valid_ace(IdnaVersion::idna2008, label) ||
                (Kind == lists::Reading::Kind::dnl && idna::to_valid_ace(IdnaVersion::idna2003, label)),
            "a listed label is valid");
  }
}

void read_fields(std::string_view query, std::string_view body) {
  constexpr api::FieldSet known = {api::Field::name, api::Field::at, api::Field::convert, api::Field::limit};
  for (const api::BodyShape shape : {api::BodyShape::object, api::BodyShape::batch}) {
    const auto quick = api::read_simple_json(body, shape, known);
    try {
      const api::Arguments full = api::read_any_json(body, shape, known);
      require(!quick || quick->items == full.items, "both JSON readers agree");
      for (const api::Fields& fields : full.items) parse_moment(fields[api::Field::at]);
    } catch (const http::Problem&) {
      require(!quick, "the quick JSON reader takes only valid bodies");
    }
  }
  try {
    api::read_query(query, known);
  } catch (const http::Problem& problem) {
    require(problem.status() == 400, "a bad query is a bad request");
  }
}

void requests(std::string_view bytes) {
  read_fields(bytes, bytes);
  http::RequestReader reader;
  http::Response refusal;
  while (reader.read(bytes, refusal) == http::RequestReader::Progress::complete)
    read_fields(reader.request().query(), reader.request().body);
}

void answer_frame(std::string_view bytes, const Dialects& own) {
  const epp::Command command = epp::read_frame(bytes, own);
  for (const bool claims : {false, true}) {
    const epp::Outcome outcome =
        run_flow(command, {"r1", some_day, false, claims}, bundle::Holdings(shipped()));
    std::string response;
    append_response(response, command, outcome);
    require(xml::Document(response, {}).root().name == "epp", "a response is XML");
    if (outcome.code(command.verb) != 1000) {
      require(outcome.changes.empty(), "a refused frame claims nothing");
    } else if (command.verb != epp::Verb::update) {
      require(outcome.verdicts.size() == command.names.size() + command.related.size(),
              "1000 means that every name has a verdict");
    }
  }
}

void epp_frames(std::string_view bytes) { answer_frame(bytes, {}); }

void commands(std::string_view bytes) {
  try {
    api::Arguments arguments;
    const guard::Round round = api::read_round(bytes, shipped(), arguments);
    is_long(round, shipped(), some_day);
    const guard::Plan plan = plan_command(round.command, round.held, shipped(), some_day);
    std::string text;
    append_answer(text, round, plan, shipped());
    const nlohmann::json answer = nlohmann::json::parse(text);
    const std::string result = answer.at("result");
    require(!answer.contains("code") && result.starts_with("{\"code\":") && is_ascii(result),
            "only a result has a code");
    require(nlohmann::json::parse(result).at("code") == 1000 || (plan.permits.empty() && !plan.amendment),
            "a refusal grants nothing");
    require(plan.permits.empty() || (plan.locks && !plan.keys.empty()), "a permit rests on a lock");
    if (!answer.contains("resume")) return;
    const std::string next = nlohmann::json{{"resume", answer["resume"]}}.dump();
    api::Arguments later;
    require(api::read_round(next, shipped(), later).command.epp.names == round.command.epp.names,
            "the next round has the same command");
  } catch (const http::Problem& problem) {
    require(problem.status() == 400 || problem.status() == 413, "a bad command is a bad request");
  } catch (const bundle::RegistryError& error) {
    require(*error.what() != '\0', "an error has a cause");
  }
}

/// A file of dialects, a form feed, and a frame.
void dialects(std::string_view bytes) {
  const std::size_t end = std::min(bytes.size(), bytes.find('\f'));
  Diagnostics diagnostics;
  FileReport report(diagnostics, "dialects");
  Dialects own;
  read_dialects(bytes.substr(0, end), own, report);
  if (!report.failed()) answer_frame(bytes.substr(std::min(bytes.size(), end + 1)), own);
}

/// The rows, or nothing if the file is refused.
std::vector<input::Record> all_records(std::string_view bytes, const input::ReadOptions& options) {
  std::vector<input::Record> records;
  input::read_records(input::source_of(bytes), options,
                      [&](const input::Record& record) { records.push_back(record); });
  return records;
}

std::optional<std::vector<input::Record>> records_in(const std::string& bytes, input::Holders holders) {
  input::ReadOptions options{.columns = {.holders = holders}};
  teach_columns(options.columns, {&shipped()});
  try {
    return all_records(bytes, options);
  } catch (const InputError& error) {
    require(*error.what() != '\0', "an error has a cause");
    return std::nullopt;
  }
}

std::string as_csv(const std::vector<input::Record>& records) {
  std::string csv = "id,name,tag,bundle,role\n";
  for (const input::Record& record : records)
    input::append_row(csv, {"1", trim(record.name), trim(record.tag)});
  return csv;
}

void portfolios(std::string_view bytes) {
  const input::Holders holders = bytes.size() % 4 == 0 ? input::Holders::required : input::Holders::ignored;
  const auto records = records_in(std::string(bytes), holders);
  if (!records) return;
  for (const input::Record& record : *records) {
    require(record.line > 0, "a record knows its line");
    for (const std::string* text : {&record.name, &record.tag, &record.registrar, &record.registrant})
      require(is_utf8(*text), "a record is UTF-8");
  }
  if (!bytes.starts_with("\x1F\x8B")) {
    const auto unpacked = records_in(test::gzip(bytes), holders);
    require(unpacked && as_csv(*unpacked) == as_csv(*records), "a file reads the same in gzip");
  }

  // Only what a clean file can hold on one line is compared.
  const auto is_clean = [](const input::Record& record) {
    return printable(record.name + record.tag) == record.name + record.tag && contains(record.name, '.');
  };
  if (!std::ranges::all_of(*records, is_clean)) return;
  const input::ReadOptions by_header{
      .columns = {.chosen = {"name", "tag"}, .holders = input::Holders::optional}};
  require(as_csv(all_records(concat("sep=,\n", as_csv(*records)), by_header)) == as_csv(*records),
          "what was read reads the same from a clean file");
}

/// The parts of a workbook, between form feeds. A checksum would stop the fuzzer, so they are packed here.
void workbooks(std::string_view bytes) {
  const std::array<std::string, 5> names = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/strings.xml",
                                            "xl/sheet.xml", "xl/styles.xml"};
  const std::vector<std::string_view> parts = split(bytes, '\f');
  std::map<std::string, std::string> files;
  for (std::size_t i = 0; i < std::min(parts.size(), names.size()); ++i) files[names.at(i)] = parts[i];
  portfolios(test::zip(files));
}

// Formats that share a way in differ in their cases.
constexpr auto all_targets =
    std::to_array<Target>({{"names", names},
                           {"text_tables", tables},
                           {"lgrs", tables},
                           {"html_tables", tables},
                           {"zone_files", zone_files},
                           {"reserved_lists", list_files<lists::Reading::Kind::reserved>},
                           {"named_lists", list_files<lists::Reading::Kind::labels>},
                           {"word_lists", list_files<lists::Reading::Kind::words>},
                           {"column_lists", list_files<lists::Reading::Kind::labels, true>},
                           {"pattern_lists", list_files<lists::Reading::Kind::patterns>},
                           {"claims_lists", list_files<lists::Reading::Kind::dnl>},
                           {"requests", requests},
                           {"commands", commands},
                           {"epp_frames", epp_frames},
                           {"dialects", dialects},
                           {"portfolios", portfolios},
                           {"printed_tables", portfolios},
                           {"json_rows", portfolios},
                           {"xml_rows", portfolios},
                           {"workbooks", workbooks}});

}  // namespace

std::span<const Target> targets() { return all_targets; }

}  // namespace idngate::fuzz
