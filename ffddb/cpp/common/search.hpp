// Shortest paths from scratch: for loading, and for rows that are not worth repairing.
#pragma once

#include "common/dag.hpp"
#include "common/heap.hpp"
#include "common/snapshot.hpp"
#include "common/workers.hpp"

namespace ffddb {

// The result stays here until the next run.
class alignas(cache_line) Search {
 public:
  // Breadth first when all arcs have one length, else Dijkstra's algorithm.
  void run(const Snapshot& graph, Vertex source);

  const std::vector<Length>& distances() const { return distances_; }
  const Dag& dag() const { return dag_; }

 private:
  void breadth_first(const Snapshot& graph, Vertex source);
  void dijkstra(const Snapshot& graph, Vertex source);

  std::vector<Length> distances_;
  Dag dag_;
  Heap heap_;

  std::vector<Length> offers_;
};

// The same shortest paths in fewer arcs. In a dense weighted graph nearly every arc is beaten by a
// detour, and a few searches find most of those, which spares all later searches.
Snapshot without_beaten_arcs(Snapshot graph, Workers& workers);

}  // namespace ffddb
