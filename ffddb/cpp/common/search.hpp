// Shortest paths from scratch: for loading, and for rows that are not worth repairing.
#pragma once

#include "common/csr_graph.hpp"
#include "common/dag.hpp"
#include "common/heap.hpp"
#include "common/thread_pool.hpp"

namespace ffddb {

// A single-source search. Its result is valid until the next run.
class alignas(cache_line) Search {
 public:
  // Searches breadth first if all arcs have the same length, and otherwise by Dijkstra's algorithm.
  void run(const CsrGraph& graph, Vertex source);

  const std::vector<Length>& distances() const { return distances_; }
  const Dag& dag() const { return dag_; }

 private:
  void breadth_first(const CsrGraph& graph, Vertex source);
  void dijkstra(const CsrGraph& graph, Vertex source);

  std::vector<Length> distances_;
  Dag dag_;
  Heap heap_;

  // For each arc in `dag_`, the distance to its head through that arc.
  std::vector<Length> candidates_;
};

// Removes arcs that lie on no shortest path, though not always all of them. In a dense weighted
// graph nearly every arc is longer than some path between its ends. A few searches find most of
// those arcs, which speeds up all later searches.
CsrGraph prune_arcs(CsrGraph graph, ThreadPool& pool);

}  // namespace ffddb
