#include "pairs/accumulator.hpp"

#include <algorithm>

namespace ffddb::pairs {

void Accumulator::count_paths(const Dag& dag, std::size_t slots, std::uint64_t exact_limit) {
  counts_.resize(slots);
  flows_.resize(slots);
  std::uint64_t* const counts = counts_.data();
  for (const Vertex vertex : dag.order) counts[vertex] = 0;
  counts[dag.order.front()] = 1;
  exact_ = std::ranges::all_of(dag.arcs, [=](const DagArc& arc) {
    return (counts[arc.head] += counts[arc.tail]) < exact_limit;
  });
  if (exact_) return;

  rounded_counts_.resize(slots);
  reciprocals_.resize(slots);
  for (const Vertex vertex : dag.order) rounded_counts_[vertex] = {};
  rounded_counts_[dag.order.front()] = RoundedCount(1);
  for (const DagArc& arc : dag.arcs) {
    rounded_counts_[arc.head] = rounded_counts_[arc.head] + rounded_counts_[arc.tail];
  }
}

Flow Accumulator::add_flow(const Dag& dag, std::span<Flow> weights, Sign sign, Sums& sums) {
  return exact_ ? add_by_path(dag, weights, sign, sums) : add_by_ratio(dag, weights, sign, sums);
}

// Each path to a target carries weight / σ(target). Here `flows` is the sum of that over the paths
// that continue one path to the vertex, so an arc needs an addition and no division.
Flow Accumulator::add_by_path(const Dag& dag, std::span<Flow> weights, Sign sign, Sums& sums) {
  const std::uint64_t* const counts = counts_.data();
  Flow* const flows = flows_.data();
  for (std::size_t index = 0; index < weights.size(); ++index) {
    const Vertex vertex = dag.order[index];
    const Flow per_path = counts[vertex] == 1 ? weights[index] : weights[index] / counts[vertex];
    flows[vertex] = weights[index] = with_sign(per_path, sign);
  }
  Flow* const edges = sums.edges.empty() ? nullptr : sums.edges.data();
  for (auto arc = dag.arcs.rbegin(); arc != dag.arcs.rend(); ++arc) {
    const Flow flow = flows[arc->head];
    flows[arc->tail] += flow;
    if (edges != nullptr) edges[arc->id] += flow * counts[arc->tail];
  }
  for (std::size_t index = 1; index < weights.size(); ++index) {
    const Vertex vertex = dag.order[index];
    sums.vertices[vertex].betweenness += (flows[vertex] - weights[index]) * counts[vertex];
  }
  return with_sign(flows[dag.order.front()] - weights.front(), sign);
}

// Here `flows` is all that enters the vertex, and each arc takes σ(tail) / σ(head) of it.
Flow Accumulator::add_by_ratio(const Dag& dag, std::span<const Flow> weights, Sign sign,
                               Sums& sums) {
  for (std::size_t index = 0; index < weights.size(); ++index) {
    flows_[dag.order[index]] = weights[index];
    reciprocals_[dag.order[index]] = rounded_counts_[dag.order[index]].reciprocal();
  }
  for (auto arc = dag.arcs.rbegin(); arc != dag.arcs.rend(); ++arc) {
    const Flow flow = (rounded_counts_[arc->tail] * reciprocals_[arc->head]).of(flows_[arc->head]);
    flows_[arc->tail] += flow;
    if (!sums.edges.empty()) sums.edges[arc->id] += with_sign(flow, sign);
  }
  for (std::size_t index = 1; index < weights.size(); ++index) {
    const Vertex vertex = dag.order[index];
    sums.vertices[vertex].betweenness += with_sign(flows_[vertex] - weights[index], sign);
  }
  return flows_[dag.order.front()] - weights.front();
}

Flow share_through_edge(Flow weight, CountedPaths before_edge, CountedPaths after_edge,
                        CountedPaths around_edge, std::uint64_t exact_limit) {
  const auto exact = [](CountedPaths paths) { return paths.counts.exact_count(paths.vertex); };
  const auto rounded = [](CountedPaths paths) { return paths.counts.rounded_count(paths.vertex); };
  if (before_edge.counts.is_exact() && after_edge.counts.is_exact() &&
      around_edge.counts.is_exact()) {
    const std::uint64_t through = exact(before_edge) * exact(after_edge);
    const std::uint64_t all = through + exact(around_edge);
    if (all < exact_limit) return weight / all * through;
  }
  const RoundedCount through = rounded(before_edge) * rounded(after_edge);
  return (through * (through + rounded(around_edge)).reciprocal()).of(weight);
}

}  // namespace ffddb::pairs
