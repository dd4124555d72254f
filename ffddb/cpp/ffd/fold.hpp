// Folds levels, in place of the paper's dummy updates.
//
// Dummy updates change no distance. They only remove the paths that are historical in the folded
// levels, so a fold lowers the horizons of those entries and lets the cleanup remove the paths.
#pragma once

#include "ffd/cleanup.hpp"

namespace ffddb::ffd {

class Fold {
 public:
  Fold(TupleSystem& system, ShardedQueue& queue, Cleanup& cleanup, ThreadPool& pool)
      : system_(system), queue_(queue), cleanup_(cleanup), pool_(pool) {}

  // Lowers to `horizon` every historical entry above it, and also processes the messages that fixup
  // left in the queue. `pairs` are those whose current entry became historical in this step.
  void run(Horizon horizon, std::vector<PairId> pairs);

  // Folds all levels into a new base, and drops the history.
  void reset();

 private:
  TupleSystem& system_;
  ShardedQueue& queue_;
  Cleanup& cleanup_;
  ThreadPool& pool_;
};

}  // namespace ffddb::ffd
