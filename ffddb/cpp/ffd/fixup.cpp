#include "ffd/fixup.hpp"

namespace ffddb::ffd {
namespace {

constexpr std::size_t candidate_batch = 64;
constexpr std::int64_t work_between_checks = 200'000;

// False for a stale item: its pair has been settled, or queued again with a smaller weight.
bool is_valid(const Pair& pair, const Heap::Item& item) {
  return pair.entry.pending && pair.entry.weight == item.key;
}

}  // namespace

std::vector<PairId> Fixup::run(std::span<const ArcId> new_arcs,
                               std::span<const PairId> lost_distance) {
  settled_weight_ = 0;
  buckets_.restart();
  for (std::size_t index = 0; index < lost_distance.size(); ++index) {
    if (index + 16 < lost_distance.size()) prefetch(&system_[lost_distance[index + 16]]);
    Pair& pair = system_[lost_distance[index]];
    if (!pair.lightest.none()) enqueue(lost_distance[index], pair);
  }
  for (const ArcId id : new_arcs) {
    const Arc& arc = system_.arcs[id];
    queue_candidate({arc.tail, arc.head}, {arc.length, {id, id, arc.stamp}});
  }
  for (std::int64_t next_check = state_.work;;) {
    if (state_.work >= next_check) {
      budget_.check();
      next_check = state_.work + work_between_checks;
    }
    Heap& heap = buckets_.heap;
    if (heap.empty() || heap.top().key >= lightest_candidate_) insert_candidates();
    if (heap.empty()) {
      if (open_next_bucket()) continue;
      return std::exchange(superseded_, {});
    }
    const Heap::Item item = heap.pop();
    const auto id = std::bit_cast<PairId>(item.value);
    if (is_valid(system_[id], item)) settle(id, system_[id]);
  }
}

// Each pass prefetches what the next one reads: the pairs, their subpaths, and the subpaths'
// extensions.
bool Fixup::open_next_bucket() {
  if (!buckets_.take_bucket(bucket_)) return false;
  const auto id_of = [](const Heap::Item& item) { return std::bit_cast<PairId>(item.value); };
  for (const Heap::Item& item : bucket_) prefetch(&system_[id_of(item)]);
  std::erase_if(bucket_,
                [&](const Heap::Item& item) { return !is_valid(system_[id_of(item)], item); });
  const auto for_each_subpath = [&](auto&& visit) {
    for (const Heap::Item& item : bucket_) {
      const Tuple tuple = system_[id_of(item)].lightest;
      visit(system_[system_.cut<left>(id_of(item), item.key, tuple).pair].entry);
      visit(system_[system_.cut<right>(id_of(item), item.key, tuple).pair].entry);
    }
  };
  for_each_subpath([](const Entry& subpath) { prefetch(&subpath); });
  for (const Heap::Item& item : bucket_) {
    buckets_.heap.push(item.key, item.value);
    prefetch(system_.older(system_[id_of(item)].entry));
  }
  for_each_subpath([&](const Entry& subpath) { subpath.prefetch_extensions(system_.arena); });
  return true;
}

void Fixup::queue_candidate(PairId id, const Triple& triple) {
  prefetch(&system_[id]);
  candidates_.push_back({triple, id});
  lightest_candidate_ = std::min(lightest_candidate_, triple.weight);
  if (candidates_.size() == candidate_batch) insert_candidates();
}

[[gnu::flatten, gnu::noinline]] void Fixup::insert_candidates() {
  for (const Candidate& candidate : candidates_) insert(candidate);
  state_.triples_touched += std::ssize(candidates_);
  state_.work += budget_.serial_cost(cost::candidate * std::ssize(candidates_));
  candidates_.clear();
  lightest_candidate_ = unreachable;
}

void Fixup::insert(const Candidate& candidate) {
  const auto& [triple, id] = candidate;
  Pair& pair = system_[id];
  Entry& entry = pair.entry;
  if (!pair.lightest.none()) system_.note_if_close(id, triple.weight, entry.weight, state_);
  if (!pair.lightest.none() && triple.weight > entry.weight) {
    state_.work += cost::message;
    if (!triple.tuple.is_arc()) return queue_.send(0, {triple, id, Message::add_triple});
    entry.implicit_arc = true;
    ++state_.triples;
    return;
  }
  check_invariant(triple.weight > settled_weight_ && triple.weight < unreachable,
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
    superseded_.push_back(id);
    state_.work += cost::supersede;
  }
  if (!pair.lightest.none()) system_.demote(pair, {entry.weight, pair.lightest}, state_);
  entry.weight = triple.weight;
  entry.tied = false;
  pair.lightest = triple.tuple;
  enqueue(id, pair);
}

void Fixup::enqueue(PairId id, Pair& pair) {
  if (!pair.entry.pending) state_.work += budget_.serial_cost(cost::settle);
  pair.entry.pending = true;
  buckets_.push(pair.entry.weight, std::bit_cast<std::uint32_t>(id));
}

[[gnu::flatten]] void Fixup::settle(PairId id, Pair& pair) {
  Entry& entry = pair.entry;
  const Length weight = settled_weight_ = entry.weight;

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
  // and RN. No candidate formed here belongs to this pair, so its triples do not change during the
  // loop.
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
void Fixup::select(PairId id, Length weight, Tuple tuple, bool entry_is_new) {
  const auto [subpath_id, subpath_weight, arc] = system_.cut<side>(id, weight, tuple);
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
  if (side == right) log_.gained(id.source, arc);
  system_.for_each_around<side>(subpath, arc, [&](PairId around, const Triple& triple) {
    if (triple.tuple.oldest() > former_reach) queue_candidate(around, triple);
  });
}

}  // namespace ffddb::ffd
