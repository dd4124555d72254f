// The inner loop of every scan of a vertex's arcs.
#pragma once

#include <algorithm>
#include <bit>

#include "common/types.hpp"

namespace ffddb {

// Calls `visit(index)`, in ascending order, for the indexes below `size` that pass the test.
// Few indexes pass, and the processor cannot predict which. So 64 results are collected in a bit
// mask, with no branch or store between the tests, which lets their cache misses overlap.
template <class Test, class Visit>
void for_each_if(std::size_t size, Test&& test, Visit&& visit) {
  for (std::size_t start = 0; start < size; start += 64) {
    std::uint64_t mask = 0;
    for (std::size_t index = std::min(size, start + 64); index-- > start;) {
      mask = 2 * mask + static_cast<std::uint64_t>(test(index));
    }
    for (; mask != 0; mask &= mask - 1) {
      visit(start + static_cast<std::size_t>(std::countr_zero(mask)));
    }
  }
}

}  // namespace ffddb
