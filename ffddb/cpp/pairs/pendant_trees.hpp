// Scores the trees that hang off a graph without searching them.
//
// Every path into or out of such a tree passes through its root. So the root can stand for the
// whole tree, with the sum of its weights, and only the rest of the graph, the core, is searched.
// This holds only if a pair counts whatever its distance, and paths may cross any vertex.
#pragma once

#include "pairs/graph.hpp"
#include "pairs/sums.hpp"

namespace ffddb::pairs {

template <class Distance>
class PendantTrees {
 public:
  PendantTrees(const Graph<Distance>& graph, std::span<const std::uint64_t> source_weights,
               std::span<const std::uint64_t> target_weights);

  bool empty() const { return branches_.empty(); }

  // The core has vertex numbers of its own, but the graph's edge ids.
  BasicCsrGraph<Distance> core() const;
  std::vector<std::uint64_t> core_source_weights() const { return of_core(tree_sources_); }
  std::vector<std::uint64_t> core_target_weights() const { return of_core(tree_targets_); }

  // Returns the sums of the whole graph, given those of the core.
  Sums unfold(Sums core_sums) const;

 private:
  // A vertex of a tree, with the edges to and from its parent. They are one if undirected.
  struct Branch {
    Vertex vertex;
    Vertex parent;
    ArcId up;
    ArcId down;
  };

  std::vector<std::uint64_t> of_core(const std::vector<std::uint64_t>& weights) const;

  const Graph<Distance>& graph_;
  std::span<const std::uint64_t> source_weights_;
  std::span<const std::uint64_t> target_weights_;
  // By vertex: the total weights of the tree below it, its own included.
  std::vector<std::uint64_t> tree_sources_;
  std::vector<std::uint64_t> tree_targets_;
  // Each comes before its parent's.
  std::vector<Branch> branches_;
  std::vector<Vertex> core_vertices_;
  std::vector<Vertex> core_numbers_;
};

}  // namespace ffddb::pairs
