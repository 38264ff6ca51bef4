#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/input/formats/formats.hpp"

namespace idngate::input {
namespace {

// An owner, a TTL, a class and a type: nothing after them matters here.
constexpr std::size_t words_of_interest = 4;

bool is_mnemonic(std::string_view word) {
  return !word.empty() && std::ranges::all_of(word, [](unsigned char c) { return is_ldh(c); });
}

/// One directive or record, which parentheses can spread over several lines.
struct Statement {
  std::vector<std::string> words;  ///< In lower case. The first is empty if the owner is left out.
  int open_parentheses = 0;

  /// RFC 1035 section 5.1. Parentheses continue a record on the next line, and a semicolon outside quotes
  /// begins a comment. The first word is the owner, and stays empty if the line begins with a space.
  void add_line(std::string_view line) {
    if (words.empty()) words.emplace_back();
    bool is_in_word = open_parentheses == 0;
    bool is_in_quotes = false;
    for (std::size_t i = 0; i < line.size() && (line[i] != ';' || is_in_quotes); ++i) {
      const char c = line[i];
      if (c == '"') is_in_quotes = !is_in_quotes;
      if (!is_in_quotes && (is_space(c) || c == '(' || c == ')')) {
        open_parentheses += static_cast<int>(c == '(') - static_cast<int>(c == ')');
        is_in_word = false;
        continue;
      }
      if (!std::exchange(is_in_word, true) && words.size() <= words_of_interest) words.emplace_back();
      if (words.size() <= words_of_interest) words.back() += to_lower(c);
      if (c == '\\' && ++i < line.size() && words.size() <= words_of_interest) words.back() += line[i];
    }
  }

  bool is_blank() const { return words.size() == 1 && (words[0].empty() || words[0] == "\x1A"); }

  std::string_view type() const {
    const auto is_ttl_or_class = [](const std::string& word) {
      return word.empty() || is_digit(word[0]) || word == "in" || word == "class1";
    };
    const auto found = std::find_if_not(words.begin() + 1, words.end(), is_ttl_or_class);
    if (found == words.end()) return "";
    // RFC 3597 section 5
    const int number =
        found->starts_with("type") ? parse_number<int>(std::string_view(*found).substr(4)).value_or(0) : 0;
    if (number == 2) return "ns";
    if (number == 6) return "soa";
    return number == 39 ? "dname" : std::string_view(*found);
  }
};

class ZoneFileReader {
 public:
  ZoneFileReader(Lines& lines, const FormatOptions& options) : lines_(lines) {
    if (!options.zone.empty())
      apex_ = origin_ = lower_case(options.zone.substr(0, options.zone.find_last_not_of('.') + 1));
  }

  /// False at the end.
  bool next(Row& row) {
    while (next_statement()) {
      const std::string& first = statement_.words[0];
      if (first.starts_with('$')) {
        obey(first);
        continue;
      }
      if (statement_.is_blank()) continue;
      // Passing over such a record could leave a name out without a word.
      if (!is_mnemonic(statement_.type()))
        throw InputError(line_, "this record has no type; only plain spaces and tabs separate its fields");
      if (!first.empty()) owner_ = absolute(unescaped(first));
      if (statement_.type() == "soa") apex_ = owner_;
      if ((statement_.type() != "ns" && statement_.type() != "dname") || owner_ == apex_) continue;
      if (!owner_) throw InputError(line_, "this record has no owner");
      row.line = line_;
      row.cells.assign(1, *owner_);
      return true;
    }
    return false;
  }

 private:
  bool next_statement() {
    statement_.words.clear();
    line_ = lines_.number() + 1;
    do {
      const std::optional<std::string_view> line = lines_.next();
      if (!line && statement_.open_parentheses == 0) return false;
      if (line) statement_.add_line(*line);
      if (!line || statement_.open_parentheses < 0)
        throw InputError(line_, "the parentheses of this record do not match");
    } while (statement_.open_parentheses > 0);
    return true;
  }

  void obey(const std::string& directive) {
    if (directive == "$ttl") return;
    if (directive != "$origin")
      throw InputError(line_, concat(quote(directive),
                                     " is not supported; expand the file first, as named-compilezone does"));
    if (statement_.words.size() < 2) throw InputError(line_, "$ORIGIN needs a name");
    origin_ = origin_ || statement_.words[1].ends_with('.') ? absolute(unescaped(statement_.words[1]))
                                                            : unescaped(statement_.words[1]);
    if (!apex_) apex_ = origin_;
  }

  /// RFC 1035 section 5.1. A dot within a label stays escaped, so that the name is refused and not cut there.
  std::string unescaped(std::string_view name) const {
    std::string out;
    for (std::size_t i = 0; i < name.size(); ++i) {
      if (name[i] != '\\' || i + 1 == name.size()) {
        out += name[i];
        continue;
      }
      char c = name[++i];
      if (is_digit(c)) {
        const auto byte = parse_number<unsigned char>(name.substr(i, 3));
        if (!byte || i + 3 > name.size())
          throw InputError(line_, "an escape in this name is not \\ and three digits up to 255");
        c = static_cast<char>(*byte);
        i += 2;
      }
      if (c == '.' || c == '#' || c == '@' || c == '\0' || is_space(c)) {
        append(out, '\\', static_cast<int>(c));
      } else {
        out += to_lower(c);
      }
    }
    return out;
  }

  /// Without the final dot.
  std::string absolute(const std::string& name) const {
    if (name.ends_with('.')) return name.substr(0, name.size() - 1);
    if (!origin_)
      throw InputError(line_,
                       "this name is relative, and no $ORIGIN comes before it; give the zone with --zone");
    if (name.size() + origin_->size() > 1024) throw InputError(line_, "this name is far too long");
    return name == "@" ? *origin_ : concat(name, origin_->empty() ? "" : ".", *origin_);
  }

  Lines& lines_;
  Statement statement_;
  std::size_t line_ = 0;
  std::optional<std::string> origin_;
  std::optional<std::string> apex_;
  std::optional<std::string> owner_;
};

}  // namespace

bool looks_like_zone_file(const std::vector<std::string_view>& first_lines) {
  return std::ranges::any_of(first_lines, [](std::string_view line) {
    Statement statement;
    statement.add_line(line);
    const std::vector<std::string>& words = statement.words;
    // A row of a spreadsheet can have "NS" in it, but hardly in this place and with a name after it.
    const bool is_record = contains(std::array{"soa", "ns", "dname"}, statement.type()) && words.size() > 2 &&
                           !contains(line, ',') &&
                           (contains(words, "in") || contains(words, "class1") ||
                            trim(line.substr(0, line.find(';'))).ends_with('.'));
    return is_record || words[0] == "$origin" || words[0] == "$ttl";
  });
}

Facts read_zone_file(Lines& lines, const FormatOptions& options, Grid& grid) {
  ZoneFileReader reader(lines, options);
  grid.begin_table({.format = "a DNS zone file", .repeats_names = true});
  for (Row row; reader.next(row);) grid.add(row);
  grid.end_table();
  return {.why_incomplete = "a DNS zone file lacks the names that are on hold or have no name servers"};
}

}  // namespace idngate::input
