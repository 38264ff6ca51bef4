// An example, with the equations ö = o, ß = ss and e = (nothing):
//
//   ö = o     One code point on each side: merge them.            ö -> o
//   ß = ss    One against several: expand it.                     ß -> ss
//   e =       Nothing is left to map it to: erase it.             e -> (nothing)
//
// "größe" and "gross" now both fold to "gross". Each step replaces a code point in all images, so equations
// that held before it still hold. The steps that lose least are tried on all equations first.

#include "core/collision/folding.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "core/base/text.hpp"
#include "core/base/yield.hpp"

namespace idngate::collision {
namespace {

// Expansions of expansions double at each step. Past this length the code point is erased instead.
constexpr std::size_t longest_expansion = 16;

/// The steps, from the one that keeps most labels apart to the one that keeps fewest.
enum class Step { merge, expand, merge_in_pairs, erase };

class Solver {
 public:
  explicit Solver(const Folding& merges = {}) {
    for (const auto& [code_point, image] : merges) replace(code_point, image);
  }

  /// Takes steps up to `boldest` until both sides are equal, and tells whether they are. Each step removes
  /// a code point from all images, so this ends.
  bool settle(const Equation& equation, Step boldest) {
    if (++settled_ % 256 == 0) yield_between_steps();
    for (;;) {
      std::u32string left = fold(equation.first);
      std::u32string right = fold(equation.second);
      if (left == right) return true;
      drop_common_ends(left, right);
      if (left.size() > right.size()) std::swap(left, right);

      if (left.size() == right.size() && (left.size() == 1 || boldest >= Step::merge_in_pairs)) {
        merge(left[0], right[0]);
      } else if (left.size() == 1 && boldest >= Step::expand && can_expand(left[0], right)) {
        replace(left[0], right);
      } else if (boldest == Step::erase) {
        // High code points are seldom the common letters, whose loss would cost most.
        replace(std::ranges::max(right), U"");
      } else {
        return false;
      }
    }
  }

  /// Each class of merged code points is named by its lowest, whichever way it came about.
  Folding result() const {
    std::unordered_map<char32_t, char32_t> lowest;
    for (const auto& [code_point, image] : images_) {
      if (image.size() != 1) continue;
      char32_t& name = lowest.try_emplace(image[0], image[0]).first->second;
      name = std::min(name, code_point);
    }
    Folding folding(images_.begin(), images_.end());
    for (const auto& [symbol, name] : lowest) folding[symbol] = symbol;
    for (auto& [code_point, image] : folding) {
      for (char32_t& symbol : image) symbol = lowest.contains(symbol) ? lowest.at(symbol) : symbol;
    }
    std::erase_if(folding,
                  [](const auto& item) { return item.second == std::u32string_view(&item.first, 1); });
    return folding;
  }

 private:
  std::u32string fold(std::u32string_view text) const {
    std::u32string folded;
    for (const char32_t& c : text) {
      const auto found = images_.find(c);
      folded += found != images_.end() ? found->second : std::u32string_view(&c, 1);
    }
    return folded;
  }

  static void drop_common_ends(std::u32string& left, std::u32string& right) {
    const auto [own, other] = std::ranges::mismatch(left, right);
    left.erase(left.begin(), own);
    right.erase(right.begin(), other);
    while (!left.empty() && right.ends_with(left.back())) {
      left.pop_back();
      right.pop_back();
    }
  }

  // The smaller class joins the larger, which keeps long chains of variants from taking quadratic time.
  void merge(char32_t one, char32_t other) {
    if (users_[one].size() > users_[other].size()) std::swap(one, other);
    replace(one, {&other, 1});
  }

  bool can_expand(char32_t symbol, std::u32string_view expansion) {
    const auto stays_short = [&](char32_t user) {
      const std::u32string& image = images_.at(user);
      return image.size() +
                 static_cast<std::size_t>(std::ranges::count(image, symbol)) * (expansion.size() - 1) <=
             longest_expansion;
    };
    return !contains(expansion, symbol) && expansion.size() <= longest_expansion &&
           std::ranges::all_of(users_[symbol], stays_short);
  }

  void replace(char32_t symbol, std::u32string_view replacement) {
    std::vector<char32_t> users = std::exchange(users_[symbol], {});
    users.push_back(symbol);
    images_[symbol] = symbol;
    for (const char32_t user : users) {
      std::u32string& image = images_[user];
      for (std::size_t i = 0; i < replacement.size(); ++i) {
        const bool is_new = !contains(image, replacement[i]) && replacement.find(replacement[i]) == i;
        if (is_new) users_[replacement[i]].push_back(user);
      }
      for (std::size_t at = image.find(symbol); at != std::u32string::npos; at = image.find(symbol, at)) {
        image.replace(at, 1, replacement);
      }
    }
  }

  std::size_t settled_ = 0;
  std::unordered_map<char32_t, std::u32string> images_;        ///< Made of code points that have no image.
  std::unordered_map<char32_t, std::vector<char32_t>> users_;  ///< Whose images hold a code point.
};

}  // namespace

Folding solve_folding(std::vector<Equation> equations) {
  for (auto& [left, right] : equations) {
    if (right < left) std::swap(left, right);
  }
  Solver solver;
  // Merges alone give the same classes in any order. They settle nearly all equations, so few are left to
  // sort.
  std::erase_if(equations, [&](const Equation& equation) {
    return equation.first.size() == 1 && equation.second.size() == 1 && solver.settle(equation, Step::merge);
  });
  std::ranges::sort(equations);
  solver = Solver(solver.result());
  for (const Step boldest : {Step::merge, Step::expand, Step::merge_in_pairs, Step::erase}) {
    std::erase_if(equations, [&](const Equation& equation) { return solver.settle(equation, boldest); });
  }
  return solver.result();
}

}  // namespace idngate::collision
