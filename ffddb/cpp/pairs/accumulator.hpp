// Brandes's accumulation, with a weight for each target and far more precision than a double has.
#pragma once

#include "common/dag.hpp"
#include "pairs/sums.hpp"

namespace ffddb::pairs {

// In the DAGs here, every arc into a vertex comes before every arc out of it.
class Accumulator {
 public:
  // Counts the paths from the root to each vertex. The counts are exact integers if they are all
  // below the limit, and are otherwise rounded.
  void count_paths(const Dag& dag, std::size_t slots, std::uint64_t exact_limit);

  bool is_exact() const { return exact_; }
  std::uint64_t exact_count(Vertex vertex) const { return counts_[vertex]; }
  RoundedCount rounded_count(Vertex vertex) const {
    return exact_ ? RoundedCount(counts_[vertex]) : rounded_counts_[vertex];
  }

  // Sends `weights[i]` from the root to `dag.order[i]`, divided equally among the shortest paths,
  // and adds what passes through each vertex and arc to the sums. Returns the flow that leaves the
  // root, which is not added. It overwrites the weights. The paths must have been counted.
  Flow add_flow(const Dag& dag, std::span<Flow> weights, Sign sign, Sums& sums);

 private:
  Flow add_by_path(const Dag& dag, std::span<Flow> weights, Sign sign, Sums& sums);
  Flow add_by_ratio(const Dag& dag, std::span<const Flow> weights, Sign sign, Sums& sums);

  bool exact_ = true;
  // By vertex. Only the entries of the DAG's vertices mean anything.
  LargeVector<std::uint64_t> counts_;
  LargeVector<RoundedCount> rounded_counts_;
  LargeVector<RoundedCount> reciprocals_;
  LargeVector<Flow> flows_;
};

// The part of a pair's weight that goes to its paths through an edge, when they tie with the paths
// around it. Each argument names the accumulator that counted the paths, and their last vertex.
struct CountedPaths {
  const Accumulator& counts;
  Vertex vertex;
};
Flow share_through_edge(Flow weight, CountedPaths before_edge, CountedPaths after_edge,
                        CountedPaths around_edge, std::uint64_t exact_limit);

}  // namespace ffddb::pairs
