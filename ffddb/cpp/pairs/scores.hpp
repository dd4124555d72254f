// A graph with its scores, kept up to date by the pair update in memory linear in the graph.
#pragma once

#include <memory>
#include <optional>

#include "pairs/brandes.hpp"
#include "pairs/edge_update.hpp"

namespace ffddb::pairs {

struct Statistics {
  std::size_t nu_star = 0;
  // By tail and head, whether each arc lies on a shortest path. The number of those is m*.
  std::vector<std::uint8_t> arcs_on_paths;
};

// If a method that changes it throws, it is invalid and must be destroyed.
template <class Distance>
class Scores {
 public:
  // The sums are zero until `compute` or `restore`.
  Scores(std::size_t slots, const BasicArcColumns<Distance>& arcs, bool directed,
         Selection selection, std::optional<Distance> cutoff, std::unique_ptr<ThreadPool> pool);

  const Graph<Distance>& graph() const { return graph_; }
  const PairWeights& weights() const { return weights_; }
  const Selection& selection() const { return selection_; }
  ThreadPool& pool() { return *pool_; }
  const Sums& sums() const { return sums_; }
  SearchLimits<Distance> limits() const { return {cutoff_, weights_.terminals()}; }
  std::size_t searches_since_computed() const { return searches_since_computed_; }
  std::size_t memory_bytes() const;

  // Computes the sums from scratch, with one search from each source.
  void compute(bool with_edges);

  // Takes sums that have this many fraction bits. Those of the edges are in order, or are absent.
  void restore(std::span<const Sums::OfVertex> vertices, std::optional<std::span<const Flow>> edges,
               int fraction_bits, std::size_t searches_since_computed);

  // Applies a step. The selection must be given if there are more slots. Returns the estimated work
  // that cached rows would have saved, as a share of the work of `compute`.
  double apply(std::size_t slots, const BasicArcColumns<Distance>& changes,
               std::optional<Selection> selection);

  // Applies a step to the graph alone. The sums are invalid until the next `compute`.
  void edit(std::size_t slots, const BasicArcColumns<Distance>& changes,
            std::optional<Selection> selection);

  // Multiplies every length. The new cutoff must select the same pairs.
  void rescale(Length factor, std::optional<Distance> cutoff);

  // The vertices within the cutoff of a vertex, or from which it is within the cutoff.
  const std::vector<Vertex>& reached(Vertex vertex, bool backward) {
    search_.find_distances(backward ? graph_.backward() : graph_.forward(), vertex, limits());
    return search_.dag().order;
  }

  // This takes one search from each source.
  Statistics statistics();

 private:
  using Edges = std::vector<BasicArc<Distance>>;

  Edges checked_edges(std::size_t slots, const BasicArcColumns<Distance>& changes,
                      const std::optional<Selection>& selection) const;
  void grow(std::size_t slots);
  void select(Selection selection);
  std::vector<Vertex> prepare_selection(const Selection& next);
  bool update_edges(std::span<const BasicArc<Distance>> edges, Effort& effort);
  Brandes<Distance> brandes() const;

  std::unique_ptr<ThreadPool> pool_;
  Graph<Distance> graph_;
  Selection selection_;
  PairWeights weights_;
  Distance cutoff_;
  Sums sums_;
  EdgeUpdate<Distance> edge_update_;
  BasicSearch<Distance> search_;
  std::size_t source_count_ = 0;
  std::size_t searches_since_computed_ = 0;
  bool needs_computing_ = true;
};

}  // namespace ffddb::pairs
