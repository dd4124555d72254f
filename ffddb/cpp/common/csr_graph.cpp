#include "common/csr_graph.hpp"

#include <numeric>

namespace ffddb {
namespace {

// A counting sort by tail, which keeps the order of each vertex's arcs.
template <class Distance, class ForEachArc>
BasicCsrGraph<Distance> group_by_tail(std::size_t slots, std::size_t size,
                                      ForEachArc&& for_each_arc) {
  BasicCsrGraph<Distance> graph;
  graph.starts.assign(slots + 1, 0);
  for_each_arc([&](const BasicArc<Distance>& arc, ArcId) { ++graph.starts[arc.tail + 1]; });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.heads.resize(size);
  graph.lengths.resize(size);
  graph.ids.resize(size);
  LargeVector<std::size_t> next = graph.starts;
  for_each_arc([&](const BasicArc<Distance>& arc, ArcId id) {
    const std::size_t index = next[arc.tail]++;
    graph.heads[index] = arc.head;
    graph.lengths[index] = arc.length;
    graph.ids[index] = id;
  });
  graph.update_uniform();
  return graph;
}

template <class Distance>
bool heads_ascend(const BasicCsrGraph<Distance>& graph) {
  for (Vertex tail = 0; tail < graph.slots(); ++tail) {
    for (std::size_t index = graph.starts[tail] + 1; index < graph.starts[tail + 1]; ++index) {
      if (graph.heads[index - 1] >= graph.heads[index]) return false;
    }
  }
  return true;
}

}  // namespace

template <class Distance>
BasicCsrGraph<Distance> BasicCsrGraph<Distance>::from_arcs(std::size_t slots,
                                                           const BasicArcColumns<Distance>& arcs) {
  arcs.check(slots, 1);
  BasicCsrGraph graph = group_by_tail<Distance>(slots, arcs.size(), [&](auto&& visit) {
    for (std::size_t index = 0; index < arcs.size(); ++index) visit(arcs[index], no_arc);
  });
  if (!heads_ascend(graph)) {
    graph = graph.reversed();
    graph = graph.reversed();
    if (!heads_ascend(graph)) throw std::invalid_argument("an arc is listed twice");
  }
  std::iota(graph.ids.begin(), graph.ids.end(), ArcId{1});
  return graph;
}

template <class Distance>
BasicCsrGraph<Distance> BasicCsrGraph<Distance>::reversed() const {
  return group_by_tail<Distance>(slots(), size(), [&](auto&& visit) {
    for (Vertex tail = 0; tail < slots(); ++tail) {
      for (std::size_t index = starts[tail]; index < starts[tail + 1]; ++index) {
        visit({heads[index], tail, lengths[index]}, ids[index]);
      }
    }
  });
}

template struct BasicCsrGraph<Length>;
template struct BasicCsrGraph<WideLength>;

}  // namespace ffddb
