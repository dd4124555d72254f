#include "analysis/closures.hpp"

#include "analysis/sources.hpp"

namespace ffddb::analysis {
namespace {

// What one source adds to the sums, before it is multiplied by the source's weight.
struct Contribution {
  // By vertex, or by the id of an edge.
  std::vector<std::pair<std::uint32_t, Loss>> losses;
  // By target. They are listed only if vertices are closed.
  std::vector<std::pair<Vertex, double>> efficiencies;
  double efficiency = 0;
};

template <class Distance>
class Closures {
 public:
  Closures(pairs::Scores<Distance>& network, bool of_vertices)
      : network_(network),
        of_vertices_(of_vertices),
        weights_(network.selection().source_weights),
        sources_(vertices_with_weight(weights_)),
        task_(of_vertices ? "Closing each vertex" : "Closing each edge"),
        workers_(network.pool().size(), Detours<Distance>(network)),
        losses_(of_vertices ? network.graph().slots() : network.graph().id_limit()),
        own_efficiencies_(network.graph().slots()) {}

  std::vector<Loss> run() {
    merge_in_order(
        network_.pool(), task_, sources_,
        [&](Vertex source, unsigned worker) { return close_each(source, worker); },
        [&](Vertex source, const Contribution& contribution) { add(source, contribution); });
    for (std::uint32_t closed = 0; closed < losses_.size(); ++closed) {
      double& lost = losses_[closed].efficiency;
      if (lost == 0) continue;
      lost = std::min(1.0, lost / (of_vertices_ ? efficiency_without(closed) : efficiency_));
    }
    if (of_vertices_) return std::move(losses_);
    std::vector<Loss> by_edge;
    network_.graph().for_each_edge(
        [&](Vertex, Vertex, ArcId id) { by_edge.push_back(losses_[id]); });
    return by_edge;
  }

 private:
  Contribution close_each(Vertex source, unsigned worker) {
    Detours<Distance>& detours = workers_[worker];
    detours.start(source);
    const DominatorTree& tree = detours.tree();
    Contribution contribution;
    for (Node node = 1; node < tree.size() && !cancelled_; ++node) {
      // On a large graph, one source takes too long to wait for after Ctrl-C.
      constexpr Node large_subtree = 4096;
      if (worker == 0 && tree[node].end - node > large_subtree) poll();
      contribution.efficiency += detours.efficiency(node);
      if (of_vertices_) {
        contribution.efficiencies.emplace_back(tree[node].vertex, detours.efficiency(node));
        contribution.losses.emplace_back(tree[node].vertex, detours.without(node));
      } else if (tree[node].only_arc != no_arc) {
        contribution.losses.emplace_back(tree[node].only_arc, detours.without_arc_into(node));
      }
    }
    return contribution;
  }

  void poll() {
    try {
      network_.pool().poll(task_, sources_done_, sources_.size());
    } catch (...) {
      cancelled_ = true;
      throw;
    }
  }

  void add(Vertex source, const Contribution& contribution) {
    const double weight = weights_[source];
    for (const auto& [closed, loss] : contribution.losses) losses_[closed].add(loss, weight);
    for (const auto& [target, efficiency] : contribution.efficiencies) {
      own_efficiencies_[target] += weight * efficiency;
    }
    own_efficiencies_[source] += weight * contribution.efficiency;
    efficiency_ += weight * contribution.efficiency;
    ++sources_done_;
  }

  // The efficiency of the pairs that neither start nor end at a vertex, while it is still open.
  double efficiency_without(Vertex vertex) {
    const double rest = efficiency_ - own_efficiencies_[vertex];
    if (rest > efficiency_ / 64) return rest;
    // The subtraction lost digits, so add the rest up again. At most two vertices come here.
    double sum = 0;
    merge_in_order(
        network_.pool(), task_, sources_,
        [&](Vertex source, unsigned worker) {
          double of_source = 0;
          if (source == vertex) return of_source;
          Detours<Distance>& detours = workers_[worker];
          detours.start(source);
          for (Node node = 1; node < detours.tree().size(); ++node) {
            if (detours.tree()[node].vertex != vertex) of_source += detours.efficiency(node);
          }
          return of_source;
        },
        [&](Vertex source, double of_source) { sum += weights_[source] * of_source; });
    return sum;
  }

  pairs::Scores<Distance>& network_;
  bool of_vertices_;
  const std::vector<double>& weights_;
  std::vector<Vertex> sources_;
  const char* task_;
  std::vector<Detours<Distance>> workers_;
  std::atomic<std::size_t> sources_done_ = 0;
  std::atomic<bool> cancelled_ = false;

  std::vector<Loss> losses_;
  // By vertex, the efficiency of the pairs that start or end at it.
  std::vector<double> own_efficiencies_;
  double efficiency_ = 0;
};

}  // namespace

template <class Distance>
std::vector<Loss> closures(pairs::Scores<Distance>& network, bool of_vertices) {
  return Closures<Distance>(network, of_vertices).run();
}

template std::vector<Loss> closures(pairs::Scores<Length>&, bool);
template std::vector<Loss> closures(pairs::Scores<WideLength>&, bool);

}  // namespace ffddb::analysis
