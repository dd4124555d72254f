// Building the tuple system in one pass, from a graph or from its triples.
#pragma once

#include "ffd/budget.hpp"

namespace ffddb::ffd {

// Fills a system that has no triple yet. `pruned` is its graph, perhaps without arcs that lie on
// no shortest path. Scores are not computed. Throws TooLarge.
void load(TupleSystem& system, const CsrGraph& pruned, const Limits& limits, ThreadPool& pool);

// Collects the triples of one source, then stores them in their pairs and makes the current
// entries.
class RowBuilder {
 public:
  void add(Vertex target, const Triple& triple) { triples_.push_back({triple, target}); }
  void build(TupleSystem& system, Vertex source, WorkerState& worker);

 private:
  struct TripleWithTarget {
    Triple triple;
    Vertex target;
  };

  struct Target {
    Length distance = unreachable;
    Length arc_length = 0;
    std::size_t triples = 0;
  };

  std::vector<TripleWithTarget> triples_;
  std::vector<Target> targets_;
};

// Derive every L* or every R* from the selected triples.
void index_left_extensions(TupleSystem& system, ThreadPool& pool);
void index_right_extensions(TupleSystem& system, ThreadPool& pool);

}  // namespace ffddb::ffd
