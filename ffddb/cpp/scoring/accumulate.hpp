// Brandes's accumulation over the whole DAG of one source.
#pragma once

#include <algorithm>

#include "scoring/totals.hpp"

namespace ffddb {

// A Row must have two methods that return references: `paths(vertex)` and `dependency(vertex)`.
class Accumulator {
 public:
  // Fills in σ and δ, which must be zero.
  template <class Row>
  void run(const Row& row, const Dag& dag, const PartialTotals& partial) {
    row.paths(dag.order.front()) = PathCount::one();
    bool exact = true;
    for (const auto [tail, head, id] : dag.arcs) {
      exact = (row.paths(head) += row.paths(tail)).exact();
      if (!exact) break;
    }
    if (!exact) count_in_order_of_parent(row, dag, partial.vertices.size());
    for (auto arc = dag.arcs.rbegin(); arc != dag.arcs.rend(); ++arc) {
      row.dependency(arc->tail) += partial.contribution(row.paths(arc->tail), row.paths(arc->head),
                                                        row.dependency(arc->head));
    }
  }

 private:
  // Rounded sums depend on their order. This is the order of the Rescorer, so that a row comes
  // out the same whether it was repaired or computed from scratch.
  template <class Row>
  void count_in_order_of_parent(const Row& row, const Dag& dag, std::size_t slots) {
    constexpr std::size_t end = ~std::size_t{0};
    first_arc_.assign(slots, end);
    next_arc_.resize(dag.arcs.size());
    for (std::size_t index = 0; index < dag.arcs.size(); ++index) {
      next_arc_[index] = first_arc_[dag.arcs[index].head];
      first_arc_[dag.arcs[index].head] = index;
    }
    for (const Vertex vertex : std::span(dag.order).subspan(1)) {
      parents_.clear();
      for (std::size_t index = first_arc_[vertex]; index != end; index = next_arc_[index]) {
        parents_.push_back(dag.arcs[index].tail);
      }
      std::ranges::sort(parents_);
      PathCount paths;
      for (const Vertex parent : parents_) paths += row.paths(parent);
      row.paths(vertex) = paths;
    }
  }

  std::vector<std::size_t> first_arc_;
  std::vector<std::size_t> next_arc_;
  std::vector<Vertex> parents_;
};

}  // namespace ffddb
