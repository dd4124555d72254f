// The state of FFD in its compact form, and the ways to read it. docs/algorithm.md explains it.
//
// L and R are not stored. The triples around an interior entry are the members of its L* × R*
// whose oldest path lies within the horizons of both extensions. Code that changes an extension, or
// the oldest path of an entry, must add and remove triples so that this rule still holds.
#pragma once

#include <optional>
#include <utility>

#include "common/thread_pool.hpp"
#include "ffd/arcs.hpp"
#include "ffd/dag_log.hpp"
#include "ffd/pair.hpp"

namespace ffddb::ffd {

// More than the rounding error of any two paths. See near_ties.hpp.
inline constexpr Length widest_near_tie = Length{1} << 18;

// Names a member of L* or R* that may have gone, or become current again.
struct ListedExtension {
  Length weight;
  PairId pair;
  ArcId arc : 31;
  ArcId side : 1;
};

// What a fold of one level must look at; see fold.hpp. Either list may have stale members.
struct FoldLists {
  std::vector<PairId> pairs;
  std::vector<ListedExtension> extensions;
};

// What one thread may change without a lock.
struct alignas(cache_line) WorkerState {
  explicit WorkerState(Arena& arena) : allocator(arena) {}

  Allocator allocator;
  // Only their sums over all workers mean anything.
  std::int64_t triples = 0;
  std::int64_t historical_entries = 0;
  std::int64_t triples_touched = 0;
  // Roughly, nanoseconds spent.
  std::int64_t work = 0;
  // The pairs that may have come to a near tie in this step.
  std::vector<PairId> close_pairs;
  DagLog dag_log;
  // By level. The base level needs no lists, since only a reset folds it.
  std::array<FoldLists, Levels::most_positions> to_fold;
};

// A set of visited vertices that `clear` empties in constant time.
class alignas(cache_line) VisitedSet {
 public:
  void clear(std::size_t slots) {
    rounds_.resize(slots);
    ++round_;
  }
  bool insert(Vertex vertex) { return std::exchange(rounds_[vertex], round_) != round_; }

 private:
  std::vector<std::uint64_t> rounds_;
  std::uint64_t round_ = 0;
};

class TupleSystem {
 public:
  // The system starts with no triples.
  TupleSystem(const CsrGraph& graph, std::size_t steps_since_reset, unsigned workers);

  Arena arena;
  Arcs arcs;
  Levels levels;
  std::vector<WorkerState> workers;

  // `widest_near_tie` while steps watch for near ties, and otherwise zero.
  Length close_margin = 0;

  std::size_t slots() const { return slots_; }
  std::size_t bytes() const { return table_.bytes() + arena.bytes() + arcs.bytes(); }
  std::size_t total(std::int64_t WorkerState::* counter) const;

  std::span<Pair> row(Vertex source) const {
    return {reinterpret_cast<Pair*>(table_[source]), slots_};
  }
  Pair& operator[](PairId id) const { return row(id.source)[id.target]; }

  void grow(std::size_t slots);

  // Gives the source its trivial entry, whose L* and R* are the selected arcs at it.
  void start_row(Vertex source) const {
    Entry& trivial = row(source)[source].entry;
    trivial.exists = true;
    trivial.horizon = current;
  }

  Entry* older(const Entry& entry) const {
    return entry.older == 0 ? nullptr : arena.at<Entry>(entry.older);
  }

  Entry* find_entry(Pair& pair, Length weight) const {
    if (pair.entry.exists && pair.entry.weight == weight) return &pair.entry;
    Entry* entry = older(pair.entry);
    while (entry != nullptr && entry->weight != weight) entry = older(*entry);
    return entry;
  }

  // Lightest first.
  template <class Visit>
  void for_each_entry(Pair& pair, Visit&& visit) const {
    if (pair.entry.exists) visit(pair.entry);
    for (Entry* entry = older(pair.entry); entry != nullptr; entry = older(*entry)) visit(*entry);
  }

  Triple arc_triple(PairId id) const {
    const ArcId arc = arcs.find(id.source, id.target);
    check_invariant(arc != no_arc, "an arc is missing");
    return {arcs[arc].length, {arc, arc, arcs[arc].stamp}};
  }

  template <class Visit>
  void for_each_triple(PairId id, Visit&& visit) const {
    const Pair& pair = (*this)[id];
    if (!pair.lightest.none()) visit(Triple{pair.entry.weight, pair.lightest});
    if (pair.entry.implicit_arc) visit(arc_triple(id));
    for (const Triple& triple : pair.others.items(arena)) visit(triple);
  }

  // Call this for each triple that meets a pair's lightest, when either of the two is new there.
  void note_if_close(PairId id, Length weight, Length lightest, WorkerState& worker) const {
    // The difference wraps around, so that one comparison covers both signs.
    if (weight - lightest + close_margin < 2 * close_margin) [[unlikely]] {
      worker.close_pairs.push_back(id);
    }
  }

  // Stores a triple that is heavier than the pair's lightest.
  void demote(Pair& pair, const Triple& triple, WorkerState& worker) const {
    if (triple.tuple.is_arc() && pair.entry.older == 0) {
      pair.entry.implicit_arc = true;
    } else {
      pair.others.add(triple, worker.allocator);
    }
  }

  // The part of P*(x, y) that belongs to one entry.
  template <class Visit>
  void for_each_selected(const Pair& pair, const Entry& entry, Visit&& visit) const {
    const bool is_current = &entry == &pair.entry;
    if (is_current) {
      visit(pair.lightest);
      if (!entry.tied) return;
    }
    // An entry that was just superseded does not select the paths of this step.
    const int reach = std::min<int>(levels.reach(entry.horizon), levels.now() + is_current);
    // Backwards, since a triple that was recently the lightest is near the end.
    const std::span<const Triple> others = pair.others.items(arena);
    for (auto other = others.rbegin(); other != others.rend(); ++other) {
      const auto [weight, tuple] = *other;
      if (weight != entry.weight || tuple.oldest() > reach) continue;
      visit(tuple);
      if (!entry.tied) return;
    }
  }

  // A tuple without its first arc (left) or its last (right).
  struct Subpath {
    PairId pair;
    Length weight;
    ArcId cut_arc;
  };

  template <Side side>
  Subpath cut(PairId id, Length weight, Tuple tuple) const {
    const ArcId cut_arc = side == left ? tuple.first() : tuple.last();
    const Arc& arc = arcs[cut_arc];
    return {side == left ? PairId{arc.head, id.target} : PairId{id.source, arc.tail},
            weight - arc.length, cut_arc};
  }

  template <Side side>
  PairId extended(PairId id, ArcId arc) const {
    return side == left ? PairId{arcs[arc].tail, id.target} : PairId{id.source, arcs[arc].head};
  }

  // Calls `visit(pair, triple)` for each triple around the entry that has this arc on this side,
  // and whose oldest path is within the horizon of its extension on the other side.
  template <Side side, class Visit>
  void for_each_around(const Entry& interior, ArcId id, Visit&& visit) const {
    const Arc arc = arcs[id];
    const Length weight = interior.weight + arc.length;
    const Stamp stamp = std::max(interior.oldest, arc.stamp);
    for (const Extension other : interior.extensions[opposite(side)].items(arena)) {
      const Arc& far_arc = arcs[other.arc()];
      const Stamp oldest = std::max(stamp, far_arc.stamp);
      const PairId pair =
          side == left ? PairId{arc.tail, far_arc.head} : PairId{far_arc.tail, arc.head};
      if (oldest > levels.reach(other.horizon()) || pair.source == pair.target) continue;
      const Tuple tuple =
          side == left ? Tuple(id, other.arc(), oldest) : Tuple(other.arc(), id, oldest);
      visit(pair, Triple{weight + far_arc.length, tuple});
    }
  }

  // Lists a historical extension for the fold that ends its triple with an arc of this step.
  void list_extension(PairId id, const Entry& interior, Side side, ArcId arc, Stamp far_stamp,
                      WorkerState& worker) const {
    if (far_stamp <= interior.oldest || far_stamp <= arcs[arc].stamp) return;
    worker.to_fold[levels.position_of(far_stamp)].extensions.push_back(
        {interior.weight, id, arc & 0xFFFFFF, side == right});
  }

  // Copies an entry into the pair's history, after `younger`.
  void add_history(Entry& younger, Entry entry, WorkerState& worker) const {
    entry.older = younger.older;
    younger.older = worker.allocator.allocate(entry_size);
    *older(younger) = entry;
    ++worker.historical_entries;
  }

  // Takes the entry after `younger` out of the history. Its extensions are not released.
  Entry take_history(Entry& younger, WorkerState& worker) const {
    const Entry entry = *older(younger);
    worker.allocator.release(younger.older, entry_size);
    younger.older = entry.older;
    --worker.historical_entries;
    return entry;
  }

 private:
  std::size_t slots_;
  RowTable table_;
};

}  // namespace ffddb::ffd
