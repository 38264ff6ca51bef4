// One automaton for thousands of patterns like .*bank.* outgrows its cache. So RE2 tells which texts
// ("atoms") each pattern needs, and only those patterns are tried whose atoms the label has:
//
//   patterns   .*bank.*   (pay|buy)-.+   [0-9]+
//   atoms      bank       pay-  buy-     none, so it is in the one automaton for all such patterns
#include "core/base/patterns.hpp"

#include <re2/filtered_re2.h>
#include <re2/re2.h>
#include <re2/set.h>
#include <unicode/uchar.h>

#include <set>
#include <unordered_map>

#include "core/base/pattern_syntax.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"

namespace idngate {
namespace {

RE2::Options quiet_options(std::int64_t most_bytes) {
  RE2::Options options;
  options.set_log_errors(false);
  options.set_never_capture(true);
  options.set_max_mem(most_bytes);
  return options;
}

// RE2 takes this memory only as it needs it. A script class with a count, such as \p{L}{1,40}, needs
// megabytes.
constexpr std::int64_t most_bytes_of_one = std::int64_t{32} << 20;
constexpr std::int64_t most_bytes_of_all = std::int64_t{128} << 20;

/// No label is longer than 63 code points, so {1,63} means {1,}. RE2 would compile 63 copies.
std::string without_idle_bounds(const std::string& pattern) {
  constexpr std::size_t longest_label = 63;
  if (pattern.find("\\C") != std::string::npos) return pattern;  // It counts bytes.
  std::string shorter;
  const char* copied = pattern.data();
  for (const PatternToken& token : tokens_of(pattern)) {
    const std::size_t comma = token.text.find(',');
    if (token.kind != PatternToken::Kind::repeat || comma == std::string_view::npos) continue;
    const auto least = parse_number<std::size_t>(token.text.substr(1, comma - 1));
    const auto most = parse_number<std::size_t>(token.text.substr(comma + 1, token.text.size() - comma - 2));
    // To RE2, a count with a 0 in front is plain text.
    const bool has_zero_in_front = token.text[comma + 1] == '0' || (token.text[1] == '0' && comma > 2);
    if (!least || most < std::max(*least, longest_label) || has_zero_in_front) continue;
    shorter.append(copied, token.text.data() + comma + 1);
    copied = &token.text.back();
  }
  return shorter.append(copied, pattern.data() + pattern.size());
}

}  // namespace

struct Patterns::Automata {
  std::vector<std::string> patterns;
  re2::FilteredRE2 each{/*min_atom_len=*/2};
  std::unordered_map<std::string, int, StringHash, std::equal_to<>> atoms;
  std::vector<std::size_t> atom_sizes;

  /// One pass for the patterns without atoms. It can run out of memory, and then they are tried one by one.
  std::vector<int> without_atoms;
  RE2::Set together{quiet_options(most_bytes_of_all), RE2::ANCHOR_BOTH};
  bool has_together = false;

  bool matches(int index, std::string_view text) const {
    return RE2::FullMatch({text.data(), text.size()}, each.GetRE2(index));
  }

  void find_atoms(std::string_view text, std::vector<int>& found) const {
    for (const std::size_t size : atom_sizes) {
      for (std::size_t at = 0; at + size <= text.size(); ++at) {
        if (const auto atom = atoms.find(text.substr(at, size)); atom != atoms.end())
          found.push_back(atom->second);
      }
    }
  }

  bool any_with_atoms_matches(std::string_view text) const {
    std::vector<int> found;
    find_atoms(text, found);
    // Atoms are in RE2's own lower case, which changes a few letters of valid labels, such as ς.
    if (!atoms.empty() && !is_ascii(text)) {
      const std::u32string label = from_utf8(text);
      std::u32string folded = label;
      for (char32_t& c : folded)
        c = static_cast<char32_t>(u_foldCase(static_cast<UChar32>(c), U_FOLD_CASE_DEFAULT));
      if (folded != label) find_atoms(to_utf8(folded), found);
    }
    if (found.empty()) return false;
    std::vector<int> candidates;
    each.AllPotentials(found, &candidates);
    return std::ranges::any_of(candidates, [&](int index) {
      return !std::ranges::binary_search(without_atoms, index) && matches(index, text);
    });
  }

  bool any_without_atoms_matches(std::string_view text) const {
    if (has_together) {
      RE2::Set::ErrorInfo error{};
      if (together.Match({text.data(), text.size()}, nullptr, &error)) return true;
      if (error.kind == RE2::Set::kNoError) return false;
    }
    return std::ranges::any_of(without_atoms, [&](int index) { return matches(index, text); });
  }
};

Patterns::Builder::Builder() : automata_(std::make_shared<Automata>()) {}

std::string Patterns::Builder::add(const std::string& pattern) {
  const std::string shorter = without_idle_bounds(pattern);
  int index = 0;
  if (automata_->each.Add(shorter, quiet_options(most_bytes_of_one), &index) != RE2::NoError)
    return RE2(shorter, quiet_options(most_bytes_of_one)).error();
  automata_->patterns.push_back(pattern);
  size_ += static_cast<std::size_t>(automata_->each.GetRE2(index).ProgramSize());
  return {};
}

Patterns Patterns::Builder::finish() && {
  Patterns patterns;
  Automata& automata = *automata_;
  if (automata.patterns.empty()) return patterns;
  std::vector<std::string> atoms;
  automata.each.Compile(&atoms);
  std::set<std::size_t> sizes;
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    automata.atoms.emplace(atoms[i], static_cast<int>(i));
    sizes.insert(atoms[i].size());
  }
  automata.atom_sizes.assign(sizes.begin(), sizes.end());

  automata.each.AllPotentials({}, &automata.without_atoms);
  std::ranges::sort(automata.without_atoms);
  const auto add_together = [&](int index) {
    return automata.together.Add(automata.each.GetRE2(index).pattern(), nullptr) >= 0;
  };
  constexpr std::size_t most_together = 1'000'000;
  automata.has_together = automata.without_atoms.size() > 1 && size_ <= most_together &&
                          std::ranges::all_of(automata.without_atoms, add_together) &&
                          automata.together.Compile();
  patterns.automata_ = std::move(automata_);
  return patterns;
}

const std::vector<std::string>& Patterns::all() const {
  static const std::vector<std::string> none;
  return automata_ ? automata_->patterns : none;
}

bool Patterns::matches(std::size_t index, std::string_view text) const {
  return automata_->matches(static_cast<int>(index), text);
}

bool Patterns::any_matches(std::string_view text) const {
  return automata_ && (automata_->any_with_atoms_matches(text) || automata_->any_without_atoms_matches(text));
}

}  // namespace idngate
