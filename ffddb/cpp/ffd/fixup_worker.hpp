// Settles pairs, and inserts the triples that this forms.
//
// Settling a pair selects its lightest triples, which makes their end arcs members of L* and R* of
// their subpaths. Each new member forms new triples with the members on the other side.
#pragma once

#include "common/heap.hpp"
#include "ffd/budget.hpp"
#include "ffd/sharded_queue.hpp"

namespace ffddb::ffd {

// An item is a pair with the weight at which it was enqueued.
inline PairId id_of(const Heap::Item& item) { return std::bit_cast<PairId>(item.value); }

// Each thread has one.
class alignas(cache_line) FixupWorker {
 public:
  FixupWorker(TupleSystem& system, ShardedQueue& queue, unsigned worker)
      : system_(system), queue_(queue), worker_(worker), state_(system.workers[worker]) {}

  // These three leave no candidate waiting.
  void enqueue_all(std::span<const PairId> lost_distance);
  void insert_arcs(std::span<const ArcId> arcs);
  void settle_all(std::span<const Heap::Item> items);

  void prefetch_for(std::span<const Heap::Item> items);
  void settle_if_valid(const Heap::Item& item);

  // A candidate is a new triple that waits while its pair is fetched from memory.
  Length lightest_candidate() const { return lightest_candidate_; }
  void insert_candidates();

  // Set while other threads may touch the same pairs.
  bool takes_locks = false;
  // No pair may get a lightest triple below this.
  Length least_new_weight = 1;

  std::vector<Heap::Item> enqueued;
  // The pairs whose current entry became historical.
  std::vector<PairId> superseded;

 private:
  struct Candidate {
    Triple triple;
    PairId pair;
  };

  void queue_candidate(PairId id, const Triple& triple);
  void insert(const Candidate& candidate);
  void enqueue(PairId id, Pair& pair);
  template <Side side>
  void select(PairId id, Length weight, Tuple tuple, bool entry_is_new);

  TupleSystem& system_;
  ShardedQueue& queue_;
  unsigned worker_;
  WorkerState& state_;
  std::vector<Pair*> subpaths_;
  std::vector<Candidate> candidates_;
  Length lightest_candidate_ = unreachable;
  std::array<VisitedSet, 2> hops_;
};

}  // namespace ffddb::ffd
