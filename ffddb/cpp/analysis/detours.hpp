// What closing one edge or vertex costs the pairs that start at one source.
#pragma once

#include "analysis/dominator_tree.hpp"
#include "pairs/scores.hpp"

namespace ffddb::analysis {

// Sums over pairs, each multiplied by its weight. The efficiency of a pair is 1 / distance.
struct Loss {
  double pairs_cut = 0;
  double extra_distance = 0;
  double efficiency = 0;

  void add(const Loss& other, double factor = 1) {
    pairs_cut += factor * other.pairs_cut;
    extra_distance += factor * other.extra_distance;
    efficiency += factor * other.efficiency;
  }
};

// A closure lengthens the paths to just one subtree of the dominator tree, so only that subtree is
// searched again. The search finds each node's delay, which is the growth in its distance. An arc
// (u, v) of length w adds d(u) + w - d(v) to the delay, which is 0 on a shortest path.
//
// The pairs weigh as their targets do. The caller multiplies by the weight of the source.
template <class Distance>
class alignas(cache_line) Detours {
 public:
  explicit Detours(const pairs::Scores<Distance>& network) : network_(network) {}

  void start(Vertex source);

  const DominatorTree& tree() const { return tree_; }

  // The efficiency of the pair that ends at a node, before any closure.
  double efficiency(Node node) const { return targets_[node].weight / targets_[node].distance; }

  // Closes the node's `only_arc`, which must exist.
  Loss without_arc_into(Node node);

  // Closes the node. The pair that ends there is left out.
  Loss without(Node node);

 private:
  struct Target {
    double weight;
    double distance;
    // With any more delay than this, the target is beyond the cutoff.
    Distance most_delay;
  };

  // The least and the greatest of some nodes.
  struct Bounds {
    Node low = ~Node{0};
    Node high = 0;

    void add(const Bounds& other) {
      low = std::min(low, other.low);
      high = std::max(high, other.high);
    }
    bool within(Node begin, Node end) const { return low >= begin && high < end; }
  };

  // Totals over a set of nodes.
  struct Totals {
    Loss if_cut;
    // Of the arcs into the nodes, other than those from their parents.
    Bounds tails;

    void add(const Totals& other) {
      if_cut.add(other.if_cut);
      tails.add(other.tails);
    }
  };

  // The arcs at each node, other than those on a shortest path from a parent to its child.
  struct Arcs {
    struct Arc {
      Node neighbour;
      Distance delay;
    };
    std::vector<std::size_t> starts;
    std::vector<Arc> arcs;

    std::span<const Arc> at(Node node) const {
      return {arcs.data() + starts[node], arcs.data() + starts[node + 1]};
    }
  };

  void list_arcs(bool inward, Arcs& list) const;
  Loss if_cut(Node node) const { return {targets_[node].weight, 0, efficiency(node)}; }
  Loss search_subtree(Node root, Node begin);
  void enter_subtree(Node root, Node begin);
  void settle(Node first, const Distance& delay, Loss& loss);

  const pairs::Scores<Distance>& network_;
  BasicSearch<Distance> search_;
  DominatorTree tree_;
  Arcs arcs_in_;
  Arcs arcs_out_;

  // By node.
  std::vector<Target> targets_;
  std::vector<Totals> subtrees_;
  std::vector<Totals> descendants_;
  // The least delay found so far. Every true delay is positive, so 0 marks a settled node.
  std::vector<Distance> delays_;

  DistanceHeap<Distance> heap_;
  std::vector<Node> settled_;
};

}  // namespace ffddb::analysis
