// Single-source shortest paths, from scratch.
#pragma once

#include "common/breadth_first.hpp"
#include "common/calendar_queue.hpp"
#include "common/csr_graph.hpp"
#include "common/dag.hpp"
#include "common/thread_pool.hpp"
#include "common/wide_heap.hpp"

namespace ffddb {

template <class Distance>
struct SearchLimits {
  // Vertices that are farther from the source than this count as unreachable.
  Distance radius = infinite<Distance> - 1;
  Terminals terminals{};
};

template <class Distance>
struct Reached {
  Vertex vertex;
  Distance distance;
};

// The search is breadth first if all arcs have the same length, and otherwise Dijkstra's. Its time
// depends only on the part of the graph that it reaches. Its result is valid until the next run.
template <class Distance>
class alignas(cache_line) BasicSearch {
 public:
  using Graph = BasicCsrGraph<Distance>;

  void run(const Graph& graph, Vertex source, const SearchLimits<Distance>& limits = {});

  // A quicker search that leaves the arcs of the DAG empty. The reverse graph speeds it up further.
  void find_distances(const Graph& graph, Vertex source, const SearchLimits<Distance>& limits = {},
                      const Graph* reverse = nullptr);

  std::span<const Distance> distances() const { return distances_; }

  // After a search of its own, its vertices are in order of distance.
  const Dag& dag() const { return dag_; }

  // Takes the result of another search, with the source first and each vertex after its parents.
  void assign(std::size_t slots, std::span<const Reached<Distance>> reached);

 private:
  void start(std::size_t slots, Vertex source);

  void breadth_first(const Graph& graph, Vertex source, const SearchLimits<Distance>& limits);

  template <bool with_arcs>
  void dijkstra(const Graph& graph, Vertex source, const SearchLimits<Distance>& limits);

  LargeVector<Distance> distances_;
  Dag dag_;
  BreadthFirst<Graph> levels_;
  std::conditional_t<std::is_same_v<Distance, Length>, CalendarQueue, WideHeap> queue_;

  // For each arc in `dag_`, the distance to its head through that arc.
  LargeVector<Distance> candidates_;
};

using Search = BasicSearch<Length>;

// Removes arcs that lie on no shortest path, though not always all of them. In a dense weighted
// graph nearly every arc is longer than some path between its ends. A few searches find most of
// those arcs, which speeds up all later searches.
template <class Distance>
BasicCsrGraph<Distance> prune_arcs(BasicCsrGraph<Distance> graph, ThreadPool& pool,
                                   Terminals terminals = {});

// Pruning takes some dozens of searches, so it is worthwhile only if many more follow.
inline constexpr std::size_t least_searches_for_pruning = 48;

// Whether `prune_arcs` would try to remove any.
template <class Distance>
bool is_worth_pruning(const BasicCsrGraph<Distance>& graph) {
  // Below this mean degree a search is mostly heap work, and pruning costs more than it saves.
  constexpr std::size_t dense_degree = 12;
  return !graph.uniform && graph.size() > dense_degree * graph.slots();
}

// The cost of computing and scoring the paths from one source in a load, roughly in nanoseconds.
// Work is counted, not timed, so that runs are reproducible.
inline std::size_t search_cost(std::size_t slots, std::size_t arcs, bool uniform) {
  constexpr std::size_t least = 2000;
  if (uniform) return least + 30 * slots + 3 * arcs / 2;
  // A dense weighted graph is pruned first.
  return least + 70 * slots + 3 * std::min(arcs, 24 * slots);
}

}  // namespace ffddb
