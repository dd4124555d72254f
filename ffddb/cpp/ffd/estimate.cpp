#include "ffd/estimate.hpp"

#include <numeric>

#include "common/search.hpp"

namespace ffddb::ffd {
namespace {

// Includes the unused capacity of the triple's block, and its part of L* and R*.
constexpr std::size_t bytes_per_triple = 20;

// The triples of two arcs or more that start with the arc at this index.
std::size_t triples_through(const CsrGraph& graph, std::size_t index, Search& from_tail,
                            Search& from_head) {
  const auto tail =
      static_cast<Vertex>(std::ranges::upper_bound(graph.starts, index) - graph.starts.begin() - 1);
  const Length length = graph.lengths[index];
  from_tail.run(graph, tail);
  if (from_tail.distances()[graph.heads[index]] != length) return 0;
  from_head.run(graph, graph.heads[index]);
  return static_cast<std::size_t>(
      std::ranges::count_if(from_head.dag().arcs, [&](const DagArc& last) {
        return last.head != tail &&
               from_tail.distances()[last.tail] == length + from_head.distances()[last.tail];
      }));
}

Size size_with(std::size_t slots, std::size_t arcs, std::size_t triples) {
  // These need no block: the lightest triple of each pair, and most triples of a single arc.
  const std::size_t pairs = slots * slots;
  const std::size_t without_block = std::min(triples, pairs + arcs);
  return {triples, pairs * sizeof(Pair) + arcs * (sizeof(Arc) + sizeof(ArcId)) +
                       (triples - without_block) * bytes_per_triple};
}

Size sample(const CsrGraph& pruned, std::size_t arcs, std::size_t wanted, ThreadPool& pool) {
  const std::size_t samples = std::min(wanted, pruned.size());
  std::vector<std::array<Search, 2>> searches(pool.size());
  std::vector<std::size_t> counts(samples);
  pool.parallel_for(nullptr, samples, [&](std::size_t number, unsigned worker) {
    // Stratified sampling: one pseudo-random arc from each of `samples` equal ranges.
    const std::size_t begin = number * pruned.size() / samples;
    const std::size_t end = (number + 1) * pruned.size() / samples;
    const std::size_t index = begin + (number * 0x9E3779B97F4A7C15 >> 32) % (end - begin);
    counts[number] =
        triples_through(pruned, index, searches[worker][0], searches[worker][1]) * (end - begin);
  });
  return size_with(pruned.slots(), arcs, std::reduce(counts.begin(), counts.end(), arcs));
}

}  // namespace

Size least_size(std::size_t slots, std::size_t arcs) { return size_with(slots, arcs, arcs); }

Size estimate_size(const CsrGraph& pruned, std::size_t arcs, const Limits& limits,
                   ThreadPool& pool) {
  const Size guess = sample(pruned, arcs, 24, pool);
  const Size low{guess.triples / 3, guess.bytes / 3};
  const Size high{guess.triples * 2, guess.bytes * 2};
  if (low.exceeds(limits) || !high.exceeds(limits)) return guess;
  return sample(pruned, arcs, std::clamp<std::size_t>(pruned.slots() / 4, 96, 256), pool);
}

}  // namespace ffddb::ffd
