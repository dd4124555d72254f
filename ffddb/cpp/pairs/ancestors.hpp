// The part of a shortest-path DAG that leads to some of its vertices.
#pragma once

#include "common/for_each_if.hpp"
#include "common/search.hpp"

namespace ffddb::pairs {

// An update changes the paths to few of the vertices that a search reaches. So the search finds
// only distances, and this finds the arcs that matter afterwards.
class Ancestors {
 public:
  void start(std::size_t slots) { marks_.resize(slots); }
  void mark(Vertex vertex) { marks_[vertex] = 1; }

  // Returns the marked vertices with their ancestors and the arcs between them, and clears the
  // marks. `reverse` is the reverse of the graph that was searched.
  template <class Distance>
  const Dag& collect(const BasicSearch<Distance>& search, const BasicCsrGraph<Distance>& reverse,
                     Terminals terminals) {
    const std::vector<Vertex>& order = search.dag().order;
    const Distance* const distances = search.distances().data();
    dag_.order.clear();
    dag_.arcs.clear();
    for (std::size_t position = order.size() - 1; position > 0; --position) {
      const Vertex head = order[position];
      if (marks_[head] == 0) continue;
      marks_[head] = 0;
      dag_.order.push_back(head);
      const Distance distance = distances[head];
      const std::size_t start = reverse.starts[head];
      const Vertex* const tails = reverse.heads.data() + start;
      const Distance* const lengths = reverse.lengths.data() + start;
      for_each_if(
          reverse.starts[head + 1] - start,
          [=](std::size_t index) {
            return at_most(distances[tails[index]] + lengths[index], distance);
          },
          [&](std::size_t index) {
            const Vertex tail = tails[index];
            if (is_terminal(terminals, tail) && tail != order.front()) return;
            marks_[tail] = 1;
            dag_.arcs.push_back({tail, head, reverse.ids[start + index]});
          });
    }
    marks_[order.front()] = 0;
    dag_.order.push_back(order.front());
    std::ranges::reverse(dag_.order);
    std::ranges::reverse(dag_.arcs);
    return dag_;
  }

  // The last result. Its vertices are in the search's order, and its arcs are grouped by head.
  const Dag& dag() const { return dag_; }

 private:
  std::vector<std::uint8_t> marks_;
  Dag dag_;
};

}  // namespace ffddb::pairs
