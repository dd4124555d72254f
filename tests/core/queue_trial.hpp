// The calendar queue beside the standard library's sorted set.
#pragma once

#include <set>

#include "common/calendar_queue.hpp"
#include "random_graph.hpp"

namespace ffddb::test {

// Keys fall before the open bucket, in the ring of buckets and beyond it, whatever their width.
inline void compare_queue_with_sorting(unsigned seed) {
  std::mt19937_64 random(seed);
  CalendarQueue queue;
  for (int round = 0; round < 4; ++round) {
    const std::array<Length, 1> lengths{Length{1} << random() % 30};
    queue.clear(lengths);
    std::set<std::pair<Length, std::uint32_t>> expected;
    Length least = 0;
    for (std::uint32_t value = 0; value < 2000; ++value) {
      const Length start = random() % 50 == 0 ? least / 2 : least;
      const Length key = start + random() % (1 + (lengths[0] << 6 >> random() % 16));
      queue.push(key, value);
      expected.emplace(key, value);
      while (!expected.empty() && random() % 100 < 47 + seed % 5) {
        const auto [found, found_value] = queue.pop();
        least = expected.begin()->first;
        require(found == least && expected.erase({found, found_value}) == 1,
                "the queue is out of order");
      }
      require(queue.empty() == expected.empty(), "the queue lost an item or kept one");
    }
  }
}

}  // namespace ffddb::test
