// The cache of the rows engine: a row of shortest paths for each source, repaired after each step.
#pragma once

#include <optional>

#include "common/engine.hpp"
#include "rows/state.hpp"

namespace ffddb::rows {

// The source vertices, in any order. No list means that every vertex is a source.
using Sources = std::optional<std::span<const std::int32_t>>;

// It holds every row or none: any method may throw OverBudget.
class Cache final : public Engine {
 public:
  // An undirected graph must list both arcs of each edge.
  Cache(std::size_t slots, const ArcColumns& arcs, bool directed, Sources sources, bool with_arcs,
        std::size_t budget, std::unique_ptr<ThreadPool> pool);

  // A cache that was given a list of sources keeps it unless it is given another.
  void apply(std::size_t slots, const ArcColumns& changes, Sources sources);

  std::size_t row_count() const { return state_.table.sources.size(); }

  void rescale(Length factor) override;
  const Totals& totals() const override { return state_.totals; }
  std::size_t memory_bytes() const override { return state_.graph.bytes() + state_.table.bytes(); }
  std::optional<Length> distance(Vertex source, Vertex target) override;

  // An undirected edge is listed once, with the lesser end first and the scores of both arcs.
  void for_each_scored_arc(const ScoredArcVisitor& visit) override;

 private:
  Cache(CsrGraph graph, bool directed, Sources sources, bool with_arcs, std::size_t budget,
        std::unique_ptr<ThreadPool> pool);

  void keep_arcs();

  State state_;
  bool directed_;
  bool all_are_sources_;
};

}  // namespace ffddb::rows
