#include "common/search.hpp"

#include "common/for_each_if.hpp"

namespace ffddb {
namespace {

// Below this mean degree a search is mostly heap work, and pruning costs more than it saves.
constexpr std::size_t dense_degree = 12;

// Keeps the arcs for which `keep(tail, index)` holds.
template <class Keep>
CsrGraph filtered(const CsrGraph& graph, Keep&& keep) {
  CsrGraph kept;
  kept.reserve(graph.size());
  for (Vertex tail = 0; tail < graph.slots(); ++tail) {
    for (std::size_t index = graph.starts[tail]; index < graph.starts[tail + 1]; ++index) {
      if (keep(tail, index)) {
        kept.add_arc(graph.heads[index], graph.lengths[index], graph.ids[index]);
      }
    }
    kept.end_vertex();
  }
  return kept;
}

// Drops the arcs that are longer than the path between their ends through the pivot.
CsrGraph prune_through(const CsrGraph& graph, Vertex pivot, ThreadPool& pool) {
  Search from_pivot;
  Search to_pivot;
  pool.parallel_for(nullptr, 2, [&](std::size_t half, unsigned) {
    half == 0 ? to_pivot.run(graph.reversed(), pivot) : from_pivot.run(graph, pivot);
  });
  return filtered(graph, [&](Vertex tail, std::size_t index) {
    return graph.lengths[index] <=
           to_pivot.distances()[tail] + from_pivot.distances()[graph.heads[index]];
  });
}

}  // namespace

[[gnu::flatten]] void Search::run(const CsrGraph& graph, Vertex source) {
  distances_.assign(graph.slots(), unreachable);
  distances_[source] = 0;
  dag_.order.clear();
  dag_.arcs.clear();
  graph.uniform ? breadth_first(graph, source) : dijkstra(graph, source);
}

void Search::breadth_first(const CsrGraph& graph, Vertex source) {
  Length* const distances = distances_.data();
  const Length length = graph.size() == 0 ? 1 : graph.lengths.front();
  dag_.order.push_back(source);
  for (std::size_t next = 0; next < dag_.order.size(); ++next) {
    const Vertex tail = dag_.order[next];
    const Length candidate = distances[tail] + length;
    const std::size_t start = graph.starts[tail];
    const Vertex* const heads = graph.heads.data() + start;
    for_each_if(
        graph.starts[tail + 1] - start,
        [=](std::size_t index) { return candidate <= distances[heads[index]]; },
        [&](std::size_t index) {
          const Vertex head = heads[index];
          if (distances[head] == unreachable) {
            distances[head] = candidate;
            dag_.order.push_back(head);
          }
          dag_.arcs.push_back({tail, head, graph.ids[start + index]});
        });
  }
}

void Search::dijkstra(const CsrGraph& graph, Vertex source) {
  Length* const distances = distances_.data();
  candidates_.clear();
  heap_.clear();
  heap_.push(0, source);
  while (!heap_.empty()) {
    const Heap::Item nearest = heap_.pop();
    const Length distance = nearest.key;
    const Vertex tail = nearest.value;
    if (distance != distances[tail]) continue;
    dag_.order.push_back(tail);
    const std::size_t start = graph.starts[tail];
    const Vertex* const heads = graph.heads.data() + start;
    const Length* const lengths = graph.lengths.data() + start;
    const auto candidate = [=](std::size_t index) { return distance + lengths[index]; };
    for_each_if(
        graph.starts[tail + 1] - start,
        [=](std::size_t index) { return candidate(index) <= distances[heads[index]]; },
        [&](std::size_t index) {
          const Vertex head = heads[index];
          if (candidate(index) < distances[head]) {
            distances[head] = candidate(index);
            heap_.push(candidate(index), head);
          }
          dag_.arcs.push_back({tail, head, graph.ids[start + index]});
          candidates_.push_back(candidate(index));
        });
  }
  // Keep only the arcs whose candidate distance turned out to be the final one.
  std::size_t count = 0;
  for (std::size_t index = 0; index < candidates_.size(); ++index) {
    const DagArc arc = dag_.arcs[index];
    dag_.arcs[count] = arc;
    count += candidates_[index] == distances[arc.head];
  }
  dag_.arcs.resize(count);
}

CsrGraph prune_arcs(CsrGraph graph, ThreadPool& pool) {
  constexpr std::size_t most_pivots = 32;
  constexpr std::size_t golden_stride = 2654435761;
  std::size_t poor_pivots = 0;
  for (std::size_t round = 1; round <= most_pivots && poor_pivots < 3; ++round) {
    const std::size_t before = graph.size();
    if (graph.uniform || before <= dense_degree * graph.slots()) break;
    const auto pivot = static_cast<Vertex>(round * golden_stride % graph.slots());
    graph = prune_through(graph, pivot, pool);
    // A round costs about eight searches, and shortens the search from every source.
    if ((before - graph.size()) * graph.slots() < 8 * before) ++poor_pivots;
  }
  return graph;
}

}  // namespace ffddb
