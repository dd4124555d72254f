// Removes the paths through changed arcs from the tuple system (the paper's Algorithms 4 to 6).
//
// Removals spread from shorter paths to longer ones, as messages to pairs. No count is subtracted,
// so their order does not matter, and each round of messages runs on all threads.
#pragma once

#include "ffd/cleanup_worker.hpp"

namespace ffddb::ffd {

class Cleanup {
 public:
  Cleanup(TupleSystem& system, ShardedQueue& queue, ThreadPool& pool, const Budget& budget);

  // Removes every path through these arcs, and returns the pairs that lost their distance.
  std::vector<PairId> remove_paths_through(std::span<const ArcId> arcs);

  // Processes the queued messages, and all that follow. Those of a fold lower to this horizon.
  void run_rounds(Horizon fold_horizon);

 private:
  TupleSystem& system_;
  ShardedQueue& queue_;
  ThreadPool& pool_;
  const Budget& budget_;
  std::vector<CleanupWorker> workers_;
};

}  // namespace ffddb::ffd
