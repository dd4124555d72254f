#include "ffd/fixup_worker.hpp"

namespace ffddb::ffd {
namespace {

constexpr std::size_t candidate_batch = 64;

// A spin lock on one pair. A thread never holds two. The lock is the top bit of the pair's
// dependency, which no score reaches and which fixup does not read.
class PairLock {
 public:
  PairLock(Pair& pair, bool needed) : word_(needed ? &pair.dependency : nullptr) {
    while (needed && (__atomic_fetch_or(word_, locked, __ATOMIC_ACQUIRE) & locked) != 0) {
      std::this_thread::yield();
    }
  }
  PairLock(const PairLock&) = delete;
  ~PairLock() {
    if (word_ == nullptr) return;
    __atomic_store_n(word_, __atomic_load_n(word_, __ATOMIC_RELAXED) & ~locked, __ATOMIC_RELEASE);
  }

 private:
  static constexpr Dependency locked = Dependency{1} << 63;
  Dependency* word_;
};

// False for a stale item: its pair has been settled, or queued again with a smaller weight.
bool is_valid(const Pair& pair, const Heap::Item& item) {
  return pair.entry.weight == item.key && pair.entry.pending;
}

}  // namespace

void FixupWorker::enqueue_all(std::span<const PairId> lost_distance) {
  for (const PairId id : lost_distance) prefetch_to_write(&system_[id]);
  for (const PairId id : lost_distance) {
    if (!system_[id].lightest.none()) enqueue(id, system_[id]);
  }
}

void FixupWorker::insert_arcs(std::span<const ArcId> arcs) {
  for (const ArcId id : arcs) {
    const Arc& arc = system_.arcs[id];
    queue_candidate({arc.tail, arc.head}, {arc.length, {id, id, arc.stamp}});
  }
  insert_candidates();
}

void FixupWorker::settle_all(std::span<const Heap::Item> items) {
  prefetch_for(items);
  for (const Heap::Item& item : items) settle_if_valid(item);
  insert_candidates();
}

// Each pass prefetches what the next one reads: the pairs, their subpaths, and the subpaths'
// extensions.
void FixupWorker::prefetch_for(std::span<const Heap::Item> items) {
  for (const Heap::Item& item : items) prefetch_to_write(&system_[id_of(item)]);
  subpaths_.clear();
  for (const Heap::Item& item : items) {
    const Pair& pair = system_[id_of(item)];
    if (pair.entry.weight != item.key) continue;
    prefetch(system_.older(pair.entry));
    for (const PairId id : {system_.cut<left>(id_of(item), item.key, pair.lightest).pair,
                            system_.cut<right>(id_of(item), item.key, pair.lightest).pair}) {
      prefetch_to_write(subpaths_.emplace_back(&system_[id]));
    }
  }
  for (Pair* const subpath : subpaths_) {
    const PairLock lock(*subpath, takes_locks);
    subpath->entry.prefetch_extensions(system_.arena);
  }
}

void FixupWorker::queue_candidate(PairId id, const Triple& triple) {
  prefetch_to_write(&system_[id]);
  candidates_.push_back({triple, id});
  lightest_candidate_ = std::min(lightest_candidate_, triple.weight);
}

[[gnu::flatten, gnu::noinline]] void FixupWorker::insert_candidates() {
  for (const Candidate& candidate : candidates_) insert(candidate);
  state_.triples_touched += std::ssize(candidates_);
  state_.work += cost::candidate * std::ssize(candidates_);
  candidates_.clear();
  lightest_candidate_ = unreachable;
}

void FixupWorker::insert(const Candidate& candidate) {
  const auto& [triple, id] = candidate;
  Pair& pair = system_[id];
  const PairLock lock(pair, takes_locks);
  Entry& entry = pair.entry;
  if (!pair.lightest.none()) system_.note_if_close(id, triple.weight, entry.weight, state_);
  if (!pair.lightest.none() && triple.weight > entry.weight) {
    state_.work += cost::message;
    if (!triple.tuple.is_arc()) return queue_.send(worker_, {triple, id, Message::add_triple});
    entry.implicit_arc = true;
    ++state_.triples;
    return;
  }
  check_invariant(triple.weight >= least_new_weight && triple.weight < unreachable,
                  "a path is lighter than its subpath");
  ++state_.triples;
  if (!pair.lightest.none() && triple.weight == entry.weight) {
    pair.others.add(triple, state_.allocator);
    entry.tied = true;
    if (!entry.pending) enqueue(id, pair);
    return;
  }
  if (entry.exists) {
    // It keeps the current horizon until the fold at the end of the step.
    system_.add_history(entry, entry, state_);
    entry.extensions = {};
    entry.exists = false;
    superseded.push_back(id);
    state_.work += cost::supersede;
  }
  if (!pair.lightest.none()) system_.demote(pair, {entry.weight, pair.lightest}, state_);
  entry.weight = triple.weight;
  entry.tied = false;
  pair.lightest = triple.tuple;
  enqueue(id, pair);
}

void FixupWorker::enqueue(PairId id, Pair& pair) {
  if (!pair.entry.pending) state_.work += cost::settle;
  pair.entry.pending = true;
  enqueued.push_back({pair.entry.weight, std::bit_cast<std::uint32_t>(id)});
}

// The pair's weight and lightest triples are final, and no other pair's subpath is in it yet. So it
// needs no lock.
[[gnu::flatten]] void FixupWorker::settle_if_valid(const Heap::Item& item) {
  const PairId id = id_of(item);
  Pair& pair = system_[id];
  if (!is_valid(pair, item)) return;
  if (candidates_.size() >= candidate_batch) insert_candidates();
  Entry& entry = pair.entry;
  const Length weight = entry.weight;

  const Entry* const historical = system_.older(entry);
  const bool restored = !entry.exists && historical != nullptr && historical->weight == weight;
  const bool is_new = !entry.exists && !restored;
  if (restored) entry.extensions = system_.take_history(entry, state_).extensions;
  entry.exists = true;
  entry.pending = false;
  entry.horizon = current;
  entry.oldest = pair.lightest.oldest();
  if (!entry.tied) {
    select<left>(id, weight, pair.lightest, is_new);
    return select<right>(id, weight, pair.lightest, is_new);
  }
  // Tied triples share their end arcs, and each arc is one member of L* or R*: the paper's LN
  // and RN.
  for (VisitedSet& visited : hops_) visited.clear(system_.slots());
  std::size_t selected = 0;
  system_.for_each_selected(pair, entry, [&](Tuple tuple) {
    ++selected;
    entry.oldest = std::min(entry.oldest, tuple.oldest());
    if (hops_[left].insert(system_.arcs[tuple.first()].head)) {
      select<left>(id, weight, tuple, is_new);
    }
    if (hops_[right].insert(system_.arcs[tuple.last()].tail)) {
      select<right>(id, weight, tuple, is_new);
    }
  });
  entry.tied = selected > 1;
  state_.work += cost::scanned_triple * std::ssize(pair.others.items(system_.arena));
}

// An extension that a restored entry already had forms only the triples that lay beyond its old
// horizon. That solves the partial extension problem of the paper's section 6.
template <Side side>
void FixupWorker::select(PairId id, Length weight, Tuple tuple, bool entry_is_new) {
  const auto [subpath_id, subpath_weight, arc] = system_.cut<side>(id, weight, tuple);
  const PairLock lock(system_[subpath_id], takes_locks);
  Entry& subpath = system_[subpath_id].entry;
  check_invariant(subpath.exists && subpath.weight == subpath_weight,
                  "part of a shortest path is not one");
  Extensions& extensions = subpath.extensions[side];
  int former_reach = -1;
  if (Extension* const known = entry_is_new ? nullptr : extensions.find(arc, system_.arena)) {
    if (known->horizon() == current) return;
    former_reach = system_.levels.reach(known->horizon());
    *known = {arc, current};
  } else {
    extensions.add({arc, current}, state_.allocator);
  }
  if (side == right) state_.dag_log.gained(id.source, arc);
  system_.for_each_around<side>(subpath, arc, [&](PairId around, const Triple& triple) {
    if (triple.tuple.oldest() > former_reach) queue_candidate(around, triple);
  });
  const Stamp stamp = system_.arcs[arc].stamp;
  if (stamp <= subpath.oldest || stamp > system_.levels.now()) return;
  for (const Extension other : subpath.extensions[opposite(side)].items(system_.arena)) {
    if (other.horizon() == current || system_.levels.reach(other.horizon()) < stamp) continue;
    system_.list_extension(subpath_id, subpath, opposite(side), other.arc(), stamp, state_);
  }
}

}  // namespace ffddb::ffd
