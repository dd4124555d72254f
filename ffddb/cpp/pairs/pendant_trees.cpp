#include "pairs/pendant_trees.hpp"

namespace ffddb::pairs {
namespace {

constexpr Vertex folded = ~Vertex{0};

// The position of the first arc out of a vertex whose head has not been folded.
template <class Distance>
std::size_t remaining_arc(const BasicCsrGraph<Distance>& graph, Vertex vertex,
                          const std::vector<Vertex>& core_numbers) {
  std::size_t index = graph.starts[vertex];
  while (core_numbers[graph.heads[index]] == folded) ++index;
  return index;
}

}  // namespace

template <class Distance>
PendantTrees<Distance>::PendantTrees(const Graph<Distance>& graph,
                                     std::span<const std::uint64_t> source_weights,
                                     std::span<const std::uint64_t> target_weights)
    : graph_(graph),
      source_weights_(source_weights),
      target_weights_(target_weights),
      tree_sources_(source_weights.begin(), source_weights.end()),
      tree_targets_(target_weights.begin(), target_weights.end()),
      core_numbers_(graph.slots()) {
  const BasicCsrGraph<Distance>& out = graph.forward();
  const BasicCsrGraph<Distance>& in = graph.backward();
  std::vector<std::uint32_t> children(graph.slots());
  for (Vertex first = 0; first < graph.slots(); ++first) {
    // A leaf has one arc to a neighbour and one back. Folding it may make that neighbour a leaf.
    for (Vertex leaf = first; core_numbers_[leaf] != folded;) {
      if (out.starts[leaf + 1] - out.starts[leaf] != children[leaf] + 1 ||
          in.starts[leaf + 1] - in.starts[leaf] != children[leaf] + 1) {
        break;
      }
      const std::size_t up = remaining_arc(out, leaf, core_numbers_);
      const std::size_t down = remaining_arc(in, leaf, core_numbers_);
      const Vertex parent = out.heads[up];
      if (in.heads[down] != parent) break;
      branches_.push_back({leaf, parent, out.ids[up], in.ids[down]});
      core_numbers_[leaf] = folded;
      ++children[parent];
      tree_sources_[parent] += tree_sources_[leaf];
      tree_targets_[parent] += tree_targets_[leaf];
      leaf = parent;
    }
  }
  for (Vertex vertex = 0; vertex < graph.slots(); ++vertex) {
    if (core_numbers_[vertex] == folded) continue;
    core_numbers_[vertex] = static_cast<Vertex>(core_vertices_.size());
    core_vertices_.push_back(vertex);
  }
}

template <class Distance>
BasicCsrGraph<Distance> PendantTrees<Distance>::core() const {
  const BasicCsrGraph<Distance>& whole = graph_.forward();
  BasicCsrGraph<Distance> core;
  core.reserve(whole.size() - 2 * branches_.size());
  for (const Vertex tail : core_vertices_) {
    for (std::size_t index = whole.starts[tail]; index < whole.starts[tail + 1]; ++index) {
      const Vertex head = core_numbers_[whole.heads[index]];
      if (head != folded) core.add_arc(head, whole.lengths[index], whole.ids[index]);
    }
    core.end_vertex();
  }
  return core;
}

template <class Distance>
std::vector<std::uint64_t> PendantTrees<Distance>::of_core(
    const std::vector<std::uint64_t>& weights) const {
  std::vector<std::uint64_t> result;
  for (const Vertex vertex : core_vertices_) result.push_back(weights[vertex]);
  return result;
}

// A vertex's betweenness is all the flow that enters it, less the flow that ends there.
template <class Distance>
Sums PendantTrees<Distance>::unfold(Sums core_sums) const {
  Sums sums{LargeVector<Sums::OfVertex>(graph_.slots()), std::move(core_sums.edges)};
  // The weight of all the sources that reach a vertex, and of the targets that it reaches.
  std::vector<std::uint64_t> all_sources = tree_sources_;
  std::vector<std::uint64_t> all_targets = tree_targets_;
  for (const Vertex root : core_vertices_) {
    const Sums::OfVertex& found = core_sums.vertices[core_numbers_[root]];
    // If a tree has no weight on one side, the other side's total is only multiplied by zero.
    if (tree_targets_[root] != 0) {
      all_sources[root] += static_cast<std::uint64_t>(found.reached_by / tree_targets_[root]);
    }
    if (tree_sources_[root] != 0) {
      all_targets[root] += static_cast<std::uint64_t>(found.reaches / tree_sources_[root]);
    }
    sums.vertices[root].betweenness = found.betweenness + found.reached_by;
  }
  for (auto branch = branches_.rbegin(); branch != branches_.rend(); ++branch) {
    const Vertex vertex = branch->vertex;
    all_sources[vertex] = all_sources[branch->parent];
    all_targets[vertex] = all_targets[branch->parent];
    const Flow up = Flow{tree_sources_[vertex]} * (all_targets[vertex] - tree_targets_[vertex]);
    const Flow down = Flow{all_sources[vertex] - tree_sources_[vertex]} * tree_targets_[vertex];
    sums.vertices[branch->parent].betweenness += up;
    sums.vertices[vertex].betweenness += down;
    if (sums.edges.empty()) continue;
    sums.edges[branch->up] += up;
    sums.edges[branch->down] += down;
  }
  for (Vertex vertex = 0; vertex < graph_.slots(); ++vertex) {
    Sums::OfVertex& own = sums.vertices[vertex];
    own.reaches = Flow{source_weights_[vertex]} * (all_targets[vertex] - target_weights_[vertex]);
    own.reached_by = Flow{all_sources[vertex] - source_weights_[vertex]} * target_weights_[vertex];
    own.betweenness -= own.reached_by;
  }
  return sums;
}

template class PendantTrees<Length>;
template class PendantTrees<WideLength>;

}  // namespace ffddb::pairs
