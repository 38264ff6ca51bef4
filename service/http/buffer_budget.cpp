#include "service/http/buffer_budget.hpp"

#include <malloc.h>

namespace idngate::http {
namespace {

constexpr std::size_t allocated_between_trims = std::size_t{4} << 20;

}  // namespace

bool BufferBudget::resize(std::size_t from, std::size_t to) {
  const std::size_t total = total_ += to - from;
  if (to <= from) return true;
  // Ordinary traffic stays far below this, and is faster for using freed memory again.
  if (total > limit_ / 2) return_freed_memory(to);
  return total <= limit_;
}

/// A body that grows leaves its smaller buffers behind, and glibc keeps their pages. When hundreds of bodies
/// grow side by side, none fits into those gaps, and the process would take nearly twice the limit.
void BufferBudget::return_freed_memory(std::size_t allocated) {
  if ((allocated_since_trim_ += allocated) < allocated_between_trims) return;
  allocated_since_trim_ = 0;
  malloc_trim(0);
}

}  // namespace idngate::http
