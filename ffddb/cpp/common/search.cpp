#include "common/search.hpp"

#include "common/sift.hpp"

namespace ffddb {
namespace {

// Below this mean degree a search is mostly heap work, and pruning does not repay.
constexpr std::size_t dense_degree = 12;

// Keeps the arcs for which `keep(tail, index)` holds.
template <class Keep>
Snapshot filtered(const Snapshot& graph, Keep&& keep) {
  Snapshot kept;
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

// Drops the arcs that are longer than the way through one pivot.
Snapshot prune_through(const Snapshot& graph, Vertex pivot, Workers& workers) {
  Search from_pivot;
  Search to_pivot;
  workers.for_each(nullptr, 2, [&](std::size_t half, unsigned) {
    half == 0 ? to_pivot.run(graph.reversed(), pivot) : from_pivot.run(graph, pivot);
  });
  return filtered(graph, [&](Vertex tail, std::size_t index) {
    return graph.lengths[index] <=
           to_pivot.distances()[tail] + from_pivot.distances()[graph.heads[index]];
  });
}

}  // namespace

[[gnu::flatten]] void Search::run(const Snapshot& graph, Vertex source) {
  distances_.assign(graph.slots(), unreachable);
  distances_[source] = 0;
  dag_.order.clear();
  dag_.arcs.clear();
  graph.uniform ? breadth_first(graph, source) : dijkstra(graph, source);
}

void Search::breadth_first(const Snapshot& graph, Vertex source) {
  Length* const distances = distances_.data();
  const Length length = graph.size() == 0 ? 1 : graph.lengths.front();
  dag_.order.push_back(source);
  for (std::size_t next = 0; next < dag_.order.size(); ++next) {
    const Vertex tail = dag_.order[next];
    const Length offer = distances[tail] + length;
    const std::size_t start = graph.starts[tail];
    const Vertex* const heads = graph.heads.data() + start;
    sift(
        graph.starts[tail + 1] - start,
        [=](std::size_t index) { return offer <= distances[heads[index]]; },
        [&](std::size_t index) {
          const Vertex head = heads[index];
          if (distances[head] == unreachable) {
            distances[head] = offer;
            dag_.order.push_back(head);
          }
          dag_.arcs.push_back({tail, head, graph.ids[start + index]});
        });
  }
}

void Search::dijkstra(const Snapshot& graph, Vertex source) {
  Length* const distances = distances_.data();
  offers_.clear();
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
    const auto offer = [=](std::size_t index) { return distance + lengths[index]; };
    sift(
        graph.starts[tail + 1] - start,
        [=](std::size_t index) { return offer(index) <= distances[heads[index]]; },
        [&](std::size_t index) {
          const Vertex head = heads[index];
          if (offer(index) < distances[head]) {
            distances[head] = offer(index);
            heap_.push(offer(index), head);
          }
          dag_.arcs.push_back({tail, head, graph.ids[start + index]});
          offers_.push_back(offer(index));
        });
  }
  // The DAG is the arcs whose offer was never bettered.
  std::size_t count = 0;
  for (std::size_t index = 0; index < offers_.size(); ++index) {
    const DagArc arc = dag_.arcs[index];
    dag_.arcs[count] = arc;
    count += offers_[index] == distances[arc.head];
  }
  dag_.arcs.resize(count);
}

Snapshot without_beaten_arcs(Snapshot graph, Workers& workers) {
  constexpr std::size_t most_pivots = 32;
  constexpr std::size_t golden_stride = 2654435761;
  std::size_t poor_pivots = 0;
  for (std::size_t round = 1; round <= most_pivots && poor_pivots < 3; ++round) {
    const std::size_t before = graph.size();
    if (graph.uniform || before <= dense_degree * graph.slots()) break;
    const auto pivot = static_cast<Vertex>(round * golden_stride % graph.slots());
    graph = prune_through(graph, pivot, workers);
    // A round costs about eight searches, and all the sources share what it saves.
    if ((before - graph.size()) * graph.slots() < 8 * before) ++poor_pivots;
  }
  return graph;
}

}  // namespace ffddb
