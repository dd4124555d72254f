// Putting the new shortest paths into the tuple system (the paper's Algorithms 7 to 11).
//
// Pairs are settled in order of weight. Settling one selects its lightest triples, which makes
// their end arcs members of L* and R* of their subpaths; each new member forms new triples with
// the members on the other side.
#pragma once

#include "ffd/bucket_queue.hpp"
#include "ffd/budget.hpp"
#include "ffd/sharded_queue.hpp"

namespace ffddb::ffd {

class Fixup {
 public:
  Fixup(TupleSystem& system, ShardedQueue& queue, DagLog& log, const Budget& budget)
      : system_(system), queue_(queue), log_(log), budget_(budget), state_(system.workers[0]) {}

  // Returns the pairs whose current entry became historical. New triples that cannot be selected in
  // this step are left in the message queue, for the fold to add.
  std::vector<PairId> run(std::span<const ArcId> new_arcs, std::span<const PairId> lost_distance);

 private:
  struct Candidate {
    Triple triple;
    PairId pair;
  };

  bool open_next_bucket();
  void queue_candidate(PairId id, const Triple& triple);
  void insert_candidates();
  void insert(const Candidate& candidate);
  void enqueue(PairId id, Pair& pair);
  void settle(PairId id, Pair& pair);
  template <Side side>
  void select(PairId id, Length weight, Tuple tuple, bool entry_is_new);

  TupleSystem& system_;
  ShardedQueue& queue_;
  DagLog& log_;
  const Budget& budget_;
  WorkerState& state_;
  BucketQueue buckets_;
  std::vector<Heap::Item> bucket_;
  // New triples wait here while their pairs are fetched from memory.
  std::vector<Candidate> candidates_;
  Length lightest_candidate_ = unreachable;
  Length settled_weight_ = 0;
  std::vector<PairId> superseded_;
  std::array<VisitedSet, 2> hops_;
};

}  // namespace ffddb::ffd
