// The rows engine: one row of shortest paths for each source, repaired after each step.
#pragma once

#include <optional>

#include "common/engine.hpp"
#include "rows/checkpoint.hpp"

namespace ffddb::rows {

struct Statistics {
  std::size_t rows_kept = 0;
  // Known only when every row is kept.
  std::optional<std::size_t> nu_star;
  std::optional<std::size_t> m_star;
};

// The source vertices, in any order. No list means that every vertex is a source.
using Sources = std::optional<std::span<const std::int32_t>>;

class Rows final : public Engine {
 public:
  static std::unique_ptr<Rows> build(std::size_t slots, const ArcColumns& arcs, Sources sources,
                                     std::size_t budget, std::unique_ptr<ThreadPool> pool);

  // An empty engine, to be restored.
  static std::unique_ptr<Rows> resume(std::size_t slots, const ArcColumns& arcs, Sources sources,
                                      std::size_t budget, std::unique_ptr<ThreadPool> pool);

  // An engine that was given a list of sources keeps it unless it is given another.
  void apply(std::size_t slots, const ArcColumns& changes, Sources sources);

  Statistics statistics();

  void rescale(Length factor) override;
  const Totals& totals() const override { return state_.totals; }
  std::vector<ScoredArc> scored_arcs() override;
  ShortestPaths shortest_paths(Vertex source) override;
  std::size_t memory_bytes() const override { return state_.overhead() + state_.table.bytes(); }
  std::vector<Page> save(std::size_t first) override;
  void restore(std::string_view section, std::span<const std::string_view> pages) override;
  void finish_restoring() override;

 private:
  Rows(const CsrGraph& graph, Sources sources, std::size_t budget,
       std::unique_ptr<ThreadPool> pool);

  State state_;
  bool all_are_sources_;
  std::optional<CheckpointWriter> writer_;
  std::optional<CheckpointReader> reader_;
};

}  // namespace ffddb::rows
