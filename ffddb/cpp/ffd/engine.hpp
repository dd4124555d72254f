// Pontecorvi and Ramachandran's FFD, in its compact form.
#pragma once

#include <map>

#include "common/engine.hpp"
#include "ffd/checkpoint.hpp"
#include "ffd/cleanup.hpp"
#include "ffd/fixup.hpp"
#include "ffd/fold.hpp"
#include "ffd/scores.hpp"

namespace ffddb::ffd {

// A copy of what one pair holds, for `query tuples`. Levels are counted from the last reset.
struct PairContents {
  struct Hop {
    Vertex vertex;
    Length length;
    int level;
  };
  struct CompactTriple {
    Hop first;
    Hop last;
    Length weight;
  };

  // The weight and the horizon of each entry.
  std::vector<std::pair<Length, int>> entries;
  std::vector<CompactTriple> triples;
};

struct Statistics {
  std::size_t nu_star = 0;
  std::size_t m_star = 0;
  std::map<int, std::size_t> triples_by_level;
  std::size_t historical_entries = 0;
  std::size_t triples_touched = 0;
};

struct ShortestPaths {
  std::vector<Length> distances;
  std::vector<DagArc> arcs;
};

class Ffd final : public Engine {
 public:
  // Throws TooLarge, before allocating anything large if the estimate shows it.
  static std::unique_ptr<Ffd> build(std::size_t slots, const ArcColumns& arcs, const Limits& limits,
                                    std::unique_ptr<ThreadPool> pool);

  // An empty engine, to be restored.
  static std::unique_ptr<Ffd> resume(std::size_t slots, const ArcColumns& arcs,
                                     std::size_t steps_since_reset, const Limits& limits,
                                     std::unique_ptr<ThreadPool> pool);

  // One step: the paper's Algorithm 2. Given limits, it may give up with TooLarge or TooCostly.
  void apply(std::size_t slots, const ArcColumns& changes, bool reset,
             std::optional<Limits> limits);

  // For rounded lengths: see near_ties.hpp. From now on each step looks at the pairs that it
  // changes. With `from_scratch`, all pairs are looked at first.
  void watch_for_near_ties(bool from_scratch);
  bool found_near_tie() const { return found_near_tie_; }

  PairContents contents(Vertex source, Vertex target) const;
  Statistics statistics();

  void rescale(Length factor) override;
  const Totals& totals() const override { return scores_.totals(); }
  void for_each_scored_arc(const ScoredArcVisitor& visit) override;
  std::optional<Length> distance(Vertex source, Vertex target) override;
  std::size_t memory_bytes() const override { return system_.bytes(); }

  ShortestPaths shortest_paths(Vertex source);

  // Returns the next few pages of the checkpoint, or none when `first` is past the last page.
  std::vector<Page> save(std::size_t first);

  // To restore an empty engine, pass it all the pages, a few of one section at a time, and then
  // call `finish_restoring`.
  void restore(std::string_view section, std::span<const std::string_view> pages);
  void finish_restoring();

 private:
  Ffd(const CsrGraph& graph, std::size_t steps_since_reset, std::unique_ptr<ThreadPool> pool);

  void stop_at_near_tie();

  std::unique_ptr<ThreadPool> pool_;
  TupleSystem system_;
  ShardedQueue queue_;
  Budget budget_;
  Cleanup cleanup_;
  Fixup fixup_;
  Fold fold_;
  Scores scores_;
  std::optional<CheckpointWriter> writer_;
  std::optional<CheckpointReader> reader_;
  bool found_near_tie_ = false;
};

}  // namespace ffddb::ffd
