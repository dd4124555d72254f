// Sums from scratch, by Brandes's algorithm on all threads.
#pragma once

#include "common/search.hpp"
#include "pairs/pair_weights.hpp"
#include "pairs/sums.hpp"

namespace ffddb::pairs {

template <class Distance>
struct Brandes {
  const BasicCsrGraph<Distance>& graph;
  SearchLimits<Distance> limits;
  std::span<const std::uint64_t> source_weights;
  std::span<const std::uint64_t> target_weights;
  // The weights before any trees were folded into them. They decide how paths are counted.
  const PairWeights& original_weights;
  ThreadPool& pool;

  // The vertices that have a weight and an arc out of them.
  std::vector<Vertex> all_sources() const;

  // Adds the paths from all the sources, several at a time where that is faster.
  void add_all(Sums& sums) const;

  // Adds or subtracts the paths from these sources, one at a time.
  void add(std::span<const Vertex> sources, Sign sign, Sums& sums) const;

  // Calls `visit(dag, worker)` with the DAG of each source.
  void for_each_dag(const char* task, std::span<const Vertex> sources,
                    const std::function<void(const Dag&, unsigned)>& visit) const;

 private:
  std::vector<Vertex> add_in_lanes(std::vector<Vertex> sources, Sums& sums) const;
};

}  // namespace ffddb::pairs
