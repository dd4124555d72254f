// Putting the new shortest paths into the tuple system (the paper's Algorithms 7 to 11).
//
// Pairs are settled in order of weight, wherever the order matters. Settling a pair forms triples
// that are heavier by one arc. So if L is the least weight still waiting, a pair (x, y) that is
// lighter than L plus each arc out of x or into y can get no lighter triple, and no tied one. All
// such pairs are settled at once, on all threads (compare Crauser, Mehlhorn, Meyer and Sanders's
// criterion for Dijkstra's algorithm).
#pragma once

#include "ffd/bucket_queue.hpp"
#include "ffd/fixup_worker.hpp"

namespace ffddb::ffd {

class Fixup {
 public:
  Fixup(TupleSystem& system, ShardedQueue& queue, ThreadPool& pool, const Budget& budget);

  // Returns the pairs whose current entry became historical. New triples that cannot be selected in
  // this step are left in the message queue, for the fold to add.
  std::vector<PairId> run(std::span<const ArcId> new_arcs, std::span<const PairId> lost_distance);

 private:
  bool settle_safe_pairs();
  void settle_in_order();
  template <class Item>
  void share(std::span<const Item> items, void (FixupWorker::*method)(std::span<const Item>));
  void collect(FixupWorker& worker);
  void count_settled(std::size_t pairs);

  TupleSystem& system_;
  ThreadPool& pool_;
  const Budget& budget_;
  std::vector<FixupWorker> workers_;
  BucketQueue buckets_;
  std::vector<Heap::Item> safe_;
  Heap heap_;
  std::size_t settled_since_check_ = 0;
};

}  // namespace ffddb::ffd
