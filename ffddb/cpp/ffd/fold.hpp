// Folds levels, in place of the paper's dummy updates.
//
// Dummy updates change no distance. They only remove the paths that are historical in the folded
// levels, so a fold lowers the horizons of those entries and lets the cleanup remove the paths.
//
// Most entries lose no path, and their horizons fall by themselves (see `Horizon`). A path that is
// lost has an arc of a folded level, and is in one of two places:
// - A historical entry selects it. Its pair is listed at the level of the entry's oldest path or,
//   if the entry is tied, at its horizon.
// - It extends a historical entry by such an arc. The extension that stands for that entry, in the
//   path's interior, is listed at the level of the youngest arc that it forms a triple with.
#pragma once

#include "ffd/cleanup.hpp"

namespace ffddb::ffd {

class Fold {
 public:
  Fold(TupleSystem& system, ShardedQueue& queue, Cleanup& cleanup, ThreadPool& pool)
      : system_(system), queue_(queue), cleanup_(cleanup), pool_(pool) {}

  // Folds the levels that the step replaces, and also processes the messages that fixup left in the
  // queue. `pairs` are those whose current entry became historical in the step.
  void run(std::vector<PairId> pairs);

  // Folds all levels into a new base, and drops the history.
  void reset();

 private:
  void rename_horizons(Horizon parent);

  TupleSystem& system_;
  ShardedQueue& queue_;
  Cleanup& cleanup_;
  ThreadPool& pool_;
};

}  // namespace ffddb::ffd
