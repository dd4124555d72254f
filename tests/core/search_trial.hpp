// The fast parts of a search, each beside a plain way to do the same.
#pragma once

#include <set>

#include "common/search.hpp"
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

// The levels are large enough to be searched from the bottom up, and to fill the list of heads.
inline void compare_breadth_first_searches(unsigned seed) {
  RandomGraph random(seed, 3000);
  for (auto& [ends, length] : random.arcs) length = 2;
  const CsrGraph graph = CsrGraph::from_arcs(random.slots, OwnedArcs(random.arcs));
  const CsrGraph reverse = graph.reversed();
  std::vector<std::uint8_t> terminals(random.slots);
  for (std::uint8_t& is_terminal : terminals) is_terminal = random.below(9) == 0;
  Search plain;
  Search fast;
  for (int round = 0; round < 12; ++round) {
    SearchLimits<Length> limits;
    if (round % 3 == 1) limits.radius = random.below(12);
    if (round % 4 == 3) limits.terminals = terminals;
    const Vertex source = random.below(random.slots);
    plain.run(graph, source, limits);
    fast.find_distances(graph, source, limits, &reverse);
    require(std::ranges::equal(fast.distances(), plain.distances()), "a distance is wrong");
    require(fast.dag().order.size() == plain.dag().order.size(), "a vertex is reached twice");
  }
}

}  // namespace ffddb::test
