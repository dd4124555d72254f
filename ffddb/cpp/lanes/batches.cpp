#include "lanes/batches.hpp"

#include <utility>

namespace ffddb::lanes {

template <class Distance>
std::vector<std::vector<Vertex>> nearby_batches(const BasicCsrGraph<Distance>& graph,
                                                std::span<const Vertex> sources) {
  // A batch stays short rather than take sources from farther than this many vertices away.
  constexpr std::size_t most_explored = 64 * lane_count;
  const std::size_t slots = graph.slots();
  std::vector<Vertex> seeds(sources.begin(), sources.end());
  std::ranges::stable_sort(seeds, std::greater{}, [&](Vertex vertex) {
    return graph.starts[vertex + 1] - graph.starts[vertex];
  });
  std::vector<bool> waiting(slots);
  for (const Vertex source : sources) waiting[source] = true;

  std::vector<std::vector<Vertex>> batches;
  std::vector<std::size_t> explored_for(slots);
  std::vector<Vertex> queue;
  for (const Vertex seed : seeds) {
    if (!waiting[seed]) continue;
    std::vector<Vertex>& batch = batches.emplace_back();
    queue.clear();
    const auto explore = [&](Vertex vertex) {
      if (std::exchange(explored_for[vertex], batches.size()) == batches.size()) return;
      queue.push_back(vertex);
      if (waiting[vertex]) batch.push_back(vertex);
      waiting[vertex] = false;
    };
    explore(seed);
    for (std::size_t next = 0; next < queue.size() && queue.size() < most_explored; ++next) {
      for (std::size_t index = graph.starts[queue[next]];
           index < graph.starts[queue[next] + 1] && batch.size() < lane_count; ++index) {
        explore(graph.heads[index]);
      }
    }
  }
  return batches;
}

template std::vector<std::vector<Vertex>> nearby_batches(const CsrGraph&, std::span<const Vertex>);
template std::vector<std::vector<Vertex>> nearby_batches(const BasicCsrGraph<WideLength>&,
                                                         std::span<const Vertex>);

}  // namespace ffddb::lanes
