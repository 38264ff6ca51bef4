#include "core/base/unicode.hpp"
#include "core/input/formats/csv.hpp"
#include "core/review/collisions.hpp"
#include "service/base/json.hpp"
#include "service/cli/inputs.hpp"
#include "service/cli/parts.hpp"
#include "service/cli/terminal.hpp"
#include "service/cli/verdict_text.hpp"
#include "service/render/verdict.hpp"

namespace idngate::cli {
namespace {

using input::Record;

struct Tally {
  std::size_t names = 0;
  std::size_t refused = 0;
  std::size_t unexpected = 0;
  std::array<std::size_t, reason_kinds.size()> by_reason{};  ///< Names, each once for a reason.

  void count(const Verdict& verdict) {
    ++names;
    if (verdict.allowed()) return;
    ++refused;
    for (std::size_t i = 0; i < by_reason.size(); ++i)
      by_reason[i] += verdict.has(static_cast<ReasonCode>(i)) ? 1 : 0;
  }

  void add(const Tally& part) {
    names += part.names;
    refused += part.refused;
    unexpected += part.unexpected;
    std::ranges::transform(by_reason, part.by_reason, by_reason.begin(), std::plus<>());
  }
};

std::string summary_of(const Tally& tally) {
  std::string out = concat("names: ", tally.names, ", allowed: ", tally.names - tally.refused,
                           ", refused: ", tally.refused);
  for (std::size_t i = 0; i < tally.by_reason.size(); ++i) {
    if (tally.by_reason[i] != 0) append(out, "\n  ", reason_kinds[i].name, ": ", tally.by_reason[i]);
    if (tally.by_reason[i] != 0 && static_cast<ReasonCode>(i) == ReasonCode::tag_required)
      out += " (give --tag, or try --any-table)";
  }
  return out;
}

class Audit {
 public:
  explicit Audit(const AuditOptions& options)
      : options_(options), checking_(rules_of(options.names)), policies_(load_or_fail(options.policies)) {}

  int run() {
    check_all();
    std::string summary = summary_of(tally_);
    const auto pairs = collisions_.find();
    for (const auto& [one, other] : pairs) print(collision_line(one, other));
    const bool has_expectations = !options_.names.read.columns.expected.empty();
    if (has_expectations) append(summary, "\nother verdicts than expected: ", tally_.unexpected);
    if (options_.collisions) append(summary, "\ncolliding pairs: ", pairs.size());
    options_.format == "text" ? print(summary + '\n') : tell(summary);
    return (has_expectations ? tally_.unexpected : tally_.refused) == 0 && pairs.empty() ? exit_clean
                                                                                         : exit_found;
  }

 private:
  struct Part {
    std::string output;
    Tally tally;
    std::vector<Verdict> verdicts;  ///< Only if collisions are wanted.
  };

  void check_all() {
    Progress progress;
    Parts<Part> parts([this](const std::vector<Record>& records) { return check_part(records); },
                      [&](const Part& part) { take(part, progress); });
    read_names(options_.names, input::Holders::ignored, {policies_.get()},
               [&](Record& record) { parts.add(record); });
    parts.finish();
  }

  void take(const Part& part, Progress& progress) {
    // The mark tells a spreadsheet that the file is UTF-8.
    if (options_.format == "csv" && tally_.names == 0)
      print("\uFEFFline,input,name,u_label,tag,allowed,epp,reasons,message\n");
    tally_.add(part.tally);
    for (const Verdict& verdict : part.verdicts) collisions_.add(verdict);
    progress.advance(part.tally.names, part.output);
  }

  Part check_part(const std::vector<Record>& records) const {
    Part part;
    const auto write = options_.format == "text"  ? &Audit::write_text
                       : options_.format == "csv" ? &Audit::write_csv
                                                  : &Audit::write_json;
    for (const Record& record : records) {
      const Verdict verdict = check_whole(*policies_, record, checking_);
      part.tally.count(verdict);
      const bool is_as_expected = record.is_expected_allowed == verdict.allowed();
      part.tally.unexpected += is_as_expected ? 0 : 1;
      if (!is_as_expected) (this->*write)(record, verdict, part.output);
      if (options_.collisions) part.verdicts.push_back(verdict);
    }
    return part;
  }

  void write_text(const Record& record, const Verdict& verdict, std::string& out) const {
    if (verdict.allowed() && !options_.all && !record.is_expected_allowed.has_value()) return;
    append(out, "line ", record.line, ": ", printable(record.name), ": ", outcome_of(verdict));
    if (!verdict.allowed()) append(out, ": ", printable(verdict.reasons[0].message));
    out += '\n';
  }

  void write_csv(const Record& record, const Verdict& verdict, std::string& out) const {
    std::string codes;
    std::string messages;
    for (const Reason& reason : verdict.reasons) {
      append(codes, codes.empty() ? "" : " ", kind_of(reason.code).name);
      append(messages, messages.empty() ? "" : ". ", reason.message);
    }
    input::append_row(
        out,
        {concat(record.line), printable(record.name), verdict.name, printable(to_utf8(verdict.u_label)),
         verdict.tag(), verdict.allowed() ? "true" : "false", concat(verdict.epp_code()), codes, messages});
  }

  void write_json(const Record& record, const Verdict& verdict, std::string& out) const {
    json::append_object(out, [&](json::Writer& line) {
      render::verdict(line, verdict, policies_->revision());
      line.field("line", record.line);
      line.field("input", record.name);
    });
  }

  std::string collision_line(const std::string& one, const std::string& other) const {
    if (options_.format == "text")
      return concat(in_both_spellings(one), " collides with ", in_both_spellings(other), '\n');
    std::string line;
    if (options_.format == "json") {
      json::append_object(line, [&](json::Writer& out) {
        out.key("collision").array(std::array{one, other});
      });
    } else {
      input::append_row(line, {"", "", one, "", "", "", "", "collision", concat("It collides with ", other)});
    }
    return line;
  }

  const AuditOptions& options_;
  const RecordRules checking_;
  const std::shared_ptr<const PolicySet> policies_;
  Tally tally_;
  review::CollisionFinder collisions_;
};

}  // namespace

int audit(const AuditOptions& options) { return Audit(options).run(); }

}  // namespace idngate::cli
