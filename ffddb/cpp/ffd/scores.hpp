// Scores from the tuple system: the paper's build-dag over R*, then the shared accumulation.
#pragma once

#include "ffd/tuple_system.hpp"
#include "scoring/accumulate.hpp"
#include "scoring/rescorer.hpp"

namespace ffddb::ffd {

class Scores {
 public:
  Scores(TupleSystem& system, ThreadPool& pool);

  const Totals& totals() const { return totals_; }

  void score_all(bool with_arcs = false);

  // Updates the scores for the changes in the workers' DAG logs.
  void update();

  void keep_arcs();

  // Valid until the next call by this worker.
  const Dag& build_dag(Vertex source, unsigned worker);

 private:
  static constexpr std::size_t batch_size = 16;

  struct alignas(cache_line) Scratch {
    DagSorter sorter;
    Accumulator accumulator;
    Rescorer rescorer;
    std::array<DagChange, batch_size> changes;
    std::vector<PairId> ancestors;
    // By arc: how much more often it joined the DAG than it left.
    std::vector<std::int8_t> balance;
  };

  void rescore(std::span<const Vertex> sources, unsigned worker);
  void prefetch_ancestors(std::span<const Vertex> sources, Scratch& scratch) const;
  void net_change(Vertex source, DagChange& change, std::vector<std::int8_t>& balances) const;

  TupleSystem& system_;
  ThreadPool& pool_;
  Totals totals_;
  std::vector<Scratch> scratch_;
  // The logs that are not empty.
  std::vector<DagLog*> logs_;
};

}  // namespace ffddb::ffd
