// The shortest paths from one source, as a list of arcs.
#pragma once

#include "common/types.hpp"

namespace ffddb {

struct DagArc {
  Vertex tail;
  Vertex head;
  ArcId id;
};

struct Dag {
  // The reachable vertices, the source first and each after all its parents.
  std::vector<Vertex> order;
  // Grouped by tail, in that order.
  std::vector<DagArc> arcs;
};

// Sorts a DAG topologically (Kahn's algorithm). Where its arcs are known, this replaces a search.
class DagSorter {
 public:
  // `children(vertex, visit)` calls `visit(child, arc)` for each arc of the DAG out of the vertex.
  template <class Children>
  [[gnu::flatten]] const Dag& sort(std::size_t slots, Vertex source, Children&& children) {
    unsorted_.clear();
    starts_.resize(slots + 1);
    waiting_parents_.assign(slots, 0);
    for (Vertex tail = 0; tail < slots; ++tail) {
      starts_[tail] = unsorted_.size();
      children(tail, [&](Vertex head, ArcId id) {
        unsorted_.push_back({tail, head, id});
        ++waiting_parents_[head];
      });
    }
    starts_[slots] = unsorted_.size();
    check_invariant(waiting_parents_[source] == 0, "a shortest path returns to its source");

    dag_.arcs.clear();
    dag_.order.assign(1, source);
    for (std::size_t next = 0; next < dag_.order.size(); ++next) {
      const Vertex tail = dag_.order[next];
      for (std::size_t index = starts_[tail]; index < starts_[tail + 1]; ++index) {
        const DagArc& arc = unsorted_[index];
        dag_.arcs.push_back(arc);
        if (--waiting_parents_[arc.head] == 0) dag_.order.push_back(arc.head);
      }
    }
    check_invariant(dag_.arcs.size() == unsorted_.size(),
                    "a shortest path does not reach its source");
    return dag_;
  }

 private:
  Dag dag_;
  std::vector<DagArc> unsorted_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> waiting_parents_;
};

}  // namespace ffddb
