#include "common/search.hpp"

#include "common/for_each_if.hpp"

namespace ffddb {
namespace {

// Whether an arc from this distance gives a shorter path than the known one, or a tie if wanted.
template <bool with_ties>
bool may_reach(Length distance, Length length, Length known) {
  return with_ties ? distance + length <= known : distance + length < known;
}

// This looks only at the top words, so it may also be true of a slightly longer path.
template <bool with_ties>
bool may_reach(const WideLength& distance, const WideLength& length, const WideLength& known) {
  return distance.words()[3] + length.words()[3] <= known.words()[3] + 1;
}

// Drops the arcs that are longer than the path between their ends through the pivot.
template <class Distance>
BasicCsrGraph<Distance> prune_through(const BasicCsrGraph<Distance>& graph, Vertex pivot,
                                      ThreadPool& pool, Terminals terminals) {
  BasicSearch<Distance> from_pivot;
  BasicSearch<Distance> to_pivot;
  pool.parallel_for(nullptr, 2, [&](std::size_t half, unsigned) {
    half == 0 ? to_pivot.find_distances(graph.reversed(), pivot, {.terminals = terminals})
              : from_pivot.find_distances(graph, pivot, {.terminals = terminals});
  });
  BasicCsrGraph<Distance> kept;
  kept.reserve(graph.size());
  for (Vertex tail = 0; tail < graph.slots(); ++tail) {
    for (std::size_t index = graph.starts[tail]; index < graph.starts[tail + 1]; ++index) {
      const Vertex head = graph.heads[index];
      if (at_most(graph.lengths[index],
                  to_pivot.distances()[tail] + from_pivot.distances()[head])) {
        kept.add_arc(head, graph.lengths[index], graph.ids[index]);
      }
    }
    kept.end_vertex();
  }
  return kept;
}

}  // namespace

template <class Distance>
void BasicSearch<Distance>::run(const Graph& graph, Vertex source,
                                const SearchLimits<Distance>& limits) {
  start(graph.slots(), source);
  graph.uniform ? breadth_first(graph, source, limits) : dijkstra<true>(graph, source, limits);
}

template <class Distance>
void BasicSearch<Distance>::find_distances(const Graph& graph, Vertex source,
                                           const SearchLimits<Distance>& limits,
                                           const Graph* reverse) {
  start(graph.slots(), source);
  if (!graph.uniform) return dijkstra<false>(graph, source, limits);
  // Pruning can leave arcs of one length while the reverse graph still holds the longer ones.
  if (reverse != nullptr && !reverse->uniform) reverse = nullptr;
  const Distance length = graph.size() == 0 ? 1 : graph.lengths.front();
  Distance next = 0;
  const auto set_distances = [&](std::span<const Vertex> level) {
    const Distance distance = std::exchange(next, next + length);
    Distance* const distances = distances_.data();
    for (const Vertex vertex : level) distances[vertex] = distance;
    return next <= limits.radius;
  };
  const std::span reached = levels_.run(graph, reverse, source, limits.terminals, set_distances);
  dag_.order.assign(reached.begin(), reached.end());
}

template <class Distance>
void BasicSearch<Distance>::assign(std::size_t slots, std::span<const Reached<Distance>> reached) {
  start(slots, reached.front().vertex);
  dag_.order.resize(reached.size());
  for (std::size_t index = 0; index < reached.size(); ++index) {
    dag_.order[index] = reached[index].vertex;
    distances_[reached[index].vertex] = reached[index].distance;
  }
}

template <class Distance>
void BasicSearch<Distance>::start(std::size_t slots, Vertex source) {
  if (distances_.size() != slots || dag_.order.size() > slots / 8) {
    distances_.assign(slots, infinite<Distance>);
  } else {
    for (const Vertex vertex : dag_.order) distances_[vertex] = infinite<Distance>;
  }
  distances_[source] = 0;
  dag_.order.clear();
  dag_.arcs.clear();
}

template <class Distance>
[[gnu::flatten]] void BasicSearch<Distance>::breadth_first(const Graph& graph, Vertex source,
                                                           const SearchLimits<Distance>& limits) {
  Distance* const distances = distances_.data();
  const Distance length = graph.size() == 0 ? 1 : graph.lengths.front();
  dag_.order.push_back(source);
  for (std::size_t next = 0; next < dag_.order.size(); ++next) {
    const Vertex tail = dag_.order[next];
    const Distance candidate = distances[tail] + length;
    if (candidate > limits.radius) break;
    if (is_terminal(limits.terminals, tail) && tail != source) continue;
    const std::size_t start = graph.starts[tail];
    const Vertex* const heads = graph.heads.data() + start;
    for_each_if(
        graph.starts[tail + 1] - start,
        [=](std::size_t index) { return candidate <= distances[heads[index]]; },
        [&](std::size_t index) {
          const Vertex head = heads[index];
          if (distances[head] == infinite<Distance>) {
            distances[head] = candidate;
            dag_.order.push_back(head);
          }
          dag_.arcs.push_back({tail, head, graph.ids[start + index]});
        });
  }
}

template <class Distance>
template <bool with_arcs>
[[gnu::flatten]] void BasicSearch<Distance>::dijkstra(const Graph& graph, Vertex source,
                                                      const SearchLimits<Distance>& limits) {
  Distance* const distances = distances_.data();
  constexpr bool is_wide = std::is_same_v<Distance, WideLength>;
  const Distance radius = limits.radius;
  candidates_.clear();
  if constexpr (is_wide) {
    queue_.clear();
  } else {
    queue_.clear(graph.lengths);
  }
  queue_.push(0, source);
  while (!queue_.empty()) {
    const auto nearest = queue_.pop();
    const Distance distance = nearest.key;
    const Vertex tail = nearest.value;
    if (distance != distances[tail]) continue;
    dag_.order.push_back(tail);
    if (is_terminal(limits.terminals, tail) && tail != source) continue;
    const std::size_t start = graph.starts[tail];
    const Vertex* const heads = graph.heads.data() + start;
    const Distance* const lengths = graph.lengths.data() + start;
    for_each_if(
        graph.starts[tail + 1] - start,
        [=](std::size_t index) {
          return may_reach<with_arcs>(distance, lengths[index], distances[heads[index]]);
        },
        [&](std::size_t index) {
          const Vertex head = heads[index];
          const Distance candidate = distance + lengths[index];
          if (candidate > radius || (is_wide && !at_most(candidate, distances[head]))) return;
          if ((!with_arcs && !is_wide) || candidate < distances[head]) {
            distances[head] = candidate;
            queue_.push(candidate, head);
            prefetch(graph.heads.data() + graph.starts[head]);
            prefetch(graph.lengths.data() + graph.starts[head]);
            if (with_arcs) prefetch(graph.ids.data() + graph.starts[head]);
          }
          if (with_arcs) {
            dag_.arcs.push_back({tail, head, graph.ids[start + index]});
            candidates_.push_back(candidate);
          }
        });
  }
  // Keep only the arcs whose candidate distance turned out to be the final one.
  std::size_t count = 0;
  for (std::size_t index = 0; index < candidates_.size(); ++index) {
    const DagArc arc = dag_.arcs[index];
    dag_.arcs[count] = arc;
    count += at_most(candidates_[index], distances[arc.head]);
  }
  dag_.arcs.resize(count);
}

template <class Distance>
BasicCsrGraph<Distance> prune_arcs(BasicCsrGraph<Distance> graph, ThreadPool& pool,
                                   Terminals terminals) {
  constexpr std::size_t most_pivots = 32;
  constexpr std::size_t golden_stride = 2654435761;
  std::size_t poor_pivots = 0;
  for (std::size_t round = 1; round <= most_pivots && poor_pivots < 3; ++round) {
    if (!is_worth_pruning(graph)) break;
    const std::size_t before = graph.size();
    const auto pivot = static_cast<Vertex>(round * golden_stride % graph.slots());
    if (is_terminal(terminals, pivot)) continue;
    graph = prune_through(graph, pivot, pool, terminals);
    // A round costs about eight searches, and shortens the search from every source.
    if ((before - graph.size()) * graph.slots() < 8 * before) ++poor_pivots;
  }
  return graph;
}

template class BasicSearch<Length>;
template class BasicSearch<WideLength>;
template CsrGraph prune_arcs(CsrGraph, ThreadPool&, Terminals);
template BasicCsrGraph<WideLength> prune_arcs(BasicCsrGraph<WideLength>, ThreadPool&, Terminals);

}  // namespace ffddb
