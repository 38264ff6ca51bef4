#pragma once

#include <cstdint>
#include <vector>

namespace idngate::table {

/// A number for each code point, 0 unless set, found in two steps.
class CodePointMap {
 public:
  std::uint32_t operator[](char32_t code_point) const {
    const std::size_t page = code_point / page_size;
    return page < pages_.size() ? values_[pages_[page] + code_point % page_size] : 0;
  }

  void set(char32_t code_point, std::uint32_t value) {
    const std::size_t page = code_point / page_size;
    if (page >= pages_.size()) pages_.resize(page + 1);
    if (pages_[page] == 0) {
      pages_[page] = static_cast<std::uint32_t>(values_.size());
      values_.resize(values_.size() + page_size);
    }
    values_[pages_[page] + code_point % page_size] = value;
  }

 private:
  static constexpr std::size_t page_size = 128;

  std::vector<std::uint32_t> pages_;  ///< Offsets into `values_`, which starts with a page of zeros.
  std::vector<std::uint32_t> values_ = std::vector<std::uint32_t>(page_size);
};

}  // namespace idngate::table
