#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <stdexcept>
#include <string_view>

namespace idngate {

/// A string of bounded length that never touches the heap. Growing past the bound throws.
template <class Char, std::size_t Capacity>
class InlineString {
 public:
  using View = std::basic_string_view<Char>;

  // NOLINTNEXTLINE(modernize-use-equals-default): a defaulted constructor would zero the buffer.
  InlineString() {}
  explicit InlineString(View text) { append(text); }

  // Most of the buffer is unused, and is not copied.
  InlineString(const InlineString& other) noexcept : size_(other.size_) {
    std::copy_n(other.begin(), size_, chars_.begin());
  }
  InlineString& operator=(const InlineString& other) noexcept {
    if (this != &other) std::copy_n(other.begin(), size_ = other.size_, chars_.begin());
    return *this;
  }

  View view() const { return {chars_.data(), size_}; }
  operator View() const { return view(); }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  bool full() const { return size_ == Capacity; }
  Char operator[](std::size_t index) const { return chars_[index]; }
  const Char* begin() const { return chars_.data(); }
  const Char* end() const { return chars_.data() + size_; }

  void clear() { size_ = 0; }
  void push_back(Char value) { *extend(1) = value; }
  void append(View text) { std::copy(text.begin(), text.end(), extend(text.size())); }

  void insert(std::size_t index, Char value) {
    Char* last = extend(1);
    std::copy_backward(chars_.data() + index, last, last + 1);
    chars_[index] = value;
  }

  /// Adds `count` characters for the caller to fill in.
  Char* extend(std::size_t count) {
    if (count > Capacity - size_) throw std::length_error("InlineString is full");
    size_ += count;
    return chars_.data() + size_ - count;
  }

 private:
  std::size_t size_ = 0;
  std::array<Char, Capacity> chars_;
};

}  // namespace idngate
