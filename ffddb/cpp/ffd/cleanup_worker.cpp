#include "ffd/cleanup_worker.hpp"

namespace ffddb::ffd {
namespace {

// A message reads its pair, then what the pair points to, then what an older entry points to. These
// are prefetched in three stages, this many messages apart.
constexpr std::size_t lookahead = 16;

void prefetch_from_end(std::span<const Triple> triples, std::size_t lines) {
  constexpr std::size_t per_line = cache_line / sizeof(Triple);
  for (std::size_t back = 0; back < std::min(triples.size(), lines * per_line); back += per_line) {
    prefetch(&triples[triples.size() - 1 - back]);
  }
  if (lines > 1) prefetch(triples.data());
}

void prefetch_contents(const TupleSystem& system, const Message& message) {
  const Pair& pair = system[message.pair];
  if (message.kind == Message::add_triple) {
    return prefetch_from_end(pair.others.items(system.arena), 1);
  }
  prefetch(system.older(pair.entry));
  if (message.lowers_extension()) return pair.entry.prefetch_extensions(system.arena);
  prefetch_from_end(pair.others.items(system.arena), 6);
}

void prefetch_history(const TupleSystem& system, const Message& message) {
  if (message.kind == Message::add_triple) return;
  if (const Entry* const entry = system.older(system[message.pair].entry)) {
    prefetch(system.older(*entry));
    if (message.lowers_extension()) entry->prefetch_extensions(system.arena);
  }
}

}  // namespace

CleanupWorker::CleanupWorker(TupleSystem& system, ShardedQueue& queue, const Budget& budget,
                             unsigned worker)
    : system_(system),
      queue_(queue),
      budget_(budget),
      worker_(worker),
      state_(system.workers[worker]) {}

// An arc that extends an entry also extends its subpaths, so a search from the trivial entry finds
// them all. One search serves all the arcs, so that its cache misses overlap.
//
// Another changed arc may cut the search short. The entries beyond it then lose their oldest paths,
// and `raise_oldest` removes the extension.
template <Side side>
[[gnu::flatten]] void CleanupWorker::remove_extensions_by(std::span<const ArcId> arcs) {
  struct Visit {
    Length weight;
    PairId pair;
    ArcId arc;
  };
  std::vector<Visit> visits;
  std::vector<Visit> next_visits;
  for (const ArcId arc : arcs) {
    const Vertex start = side == left ? system_.arcs[arc].head : system_.arcs[arc].tail;
    visits.push_back({0, PairId::of(start, start), arc});
  }
  for (; !visits.empty(); visits.swap(next_visits), next_visits.clear()) {
    for (std::size_t index = 0; index < visits.size(); ++index) {
      const auto ahead = [&](std::size_t distance) -> Pair& {
        return system_[visits[std::min(index + distance, visits.size() - 1)].pair];
      };
      prefetch_to_write(&ahead(2 * lookahead));
      ahead(lookahead).entry.prefetch_extensions(system_.arena);
      const auto [weight, id, arc] = visits[index];
      Entry* const entry = system_.find_entry(system_[id], weight);
      Extension* const extension =
          entry == nullptr ? nullptr : entry->extensions[side].find(arc, system_.arena);
      if (extension == nullptr) continue;
      const std::int64_t before = state_.work;
      lower<side>(id, *entry, *extension, dropped);
      state_.work = before + budget_.serial_cost(state_.work - before + cost::review);
      check_work();
      for (const Extension onward : entry->extensions[opposite(side)].items(system_.arena)) {
        const PairId longer = system_.extended<opposite(side)>(id, onward.arc());
        if (next_visits.size() < 2 * lookahead) prefetch_to_write(&system_[longer]);
        next_visits.push_back({weight + system_.arcs[onward.arc()].length, longer, arc});
      }
    }
    budget_.check();
  }
}

template void CleanupWorker::remove_extensions_by<left>(std::span<const ArcId>);
template void CleanupWorker::remove_extensions_by<right>(std::span<const ArcId>);

void CleanupWorker::process(std::size_t shard) {
  constexpr std::size_t batch = 1024;
  shard_ = shard;
  for (unsigned sender = 0; sender < system_.workers.size(); ++sender) {
    for (auto rest = queue_.received(shard, sender); !rest.empty();) {
      const std::size_t count = std::min(batch, rest.size());
      process(rest.first(count));
      rest = rest.subspan(count);
      process(local_messages_);
      local_messages_.clear();
    }
  }
  review_all();
}

[[gnu::flatten, gnu::noinline]] void CleanupWorker::process(std::span<const Message> messages) {
  const std::size_t size = messages.size();
  for (std::size_t index = 0; index < size + 3 * lookahead && size != 0; ++index) {
    // In the first iterations these wrap around to huge values, and so fail the tests below.
    const std::size_t second = index - lookahead;
    const std::size_t third = second - lookahead;
    const std::size_t due = third - lookahead;
    if (index < size) prefetch_to_write(&system_[messages[index].pair]);
    if (second < size) prefetch_contents(system_, messages[second]);
    if (third < size) prefetch_history(system_, messages[third]);
    if (due < size) process(messages[due]);
    check_work();
  }
}

[[gnu::flatten]] void CleanupWorker::review_all() {
  for (std::size_t index = 0; index < to_review_.size(); ++index) {
    if (index + 3 * lookahead < to_review_.size()) {
      const PairId id = to_review_[index + 3 * lookahead];
      prefetch_to_write(&system_[id]);
      prefetch(system_.arcs.likely_place(id.source, id.target));
    }
    if (index + lookahead < to_review_.size()) {
      const PairId id = to_review_[index + lookahead];
      const Pair& soon = system_[id];
      if (soon.entry.implicit_arc && soon.lightest.none())
        system_.arcs.prefetch_arc(id.source, id.target);
      soon.entry.prefetch_extensions(system_.arena);
      if (const Entry* const older = system_.older(soon.entry)) {
        older->prefetch_extensions(system_.arena);
      }
    }
    review(to_review_[index]);
    check_work();
  }
  to_review_.clear();
}

void CleanupWorker::process(const Message& message) {
  switch (message.kind) {
    case Message::add_triple:
      system_[message.pair].others.add(message.triple, state_.allocator);
      ++state_.triples;
      return;
    case Message::remove_triple:
    case Message::set_oldest:
      return change_triple(message);
    case Message::fold_pair:
      return fold_pair(message.pair);
    case Message::lower_left:
      return lower_in_entry<left>(message);
    case Message::lower_right:
      return lower_in_entry<right>(message);
  }
}

void CleanupWorker::change_triple(const Message& message) {
  Pair& pair = system_[message.pair];
  const Length weight = message.triple.weight;
  const Tuple tuple = message.triple.tuple;
  const bool removing = message.kind == Message::remove_triple;
  state_.triples -= removing;
  state_.triples_touched += removing;
  if (weight == pair.entry.weight && tuple.same_arcs(pair.lightest)) {
    pair.lightest = removing ? Tuple() : tuple;
    return review_later(message.pair, pair);
  }
  if (pair.entry.implicit_arc && tuple.is_arc()) {
    pair.entry.implicit_arc = false;
    return;
  }
  // Recent triples, which tend to be removed first, are near the end.
  const std::span<Triple> others = pair.others.items(system_.arena);
  const auto found = std::find_if(others.rbegin(), others.rend(), [&](const Triple& other) {
    return other.weight == weight && other.tuple.same_arcs(tuple);
  });
  check_invariant(found != others.rend(), "a triple is missing");
  state_.work += cost::scanned_triple * (found - others.rbegin());
  if (removing) {
    pair.others.remove(*found, state_.allocator);
  } else {
    found->tuple = tuple;
  }
  if (system_.find_entry(pair, weight) != nullptr) review_later(message.pair, pair);
}

// Brings a pair's entries up to date after some of its triples were removed or changed.
void CleanupWorker::review(PairId id) {
  Pair& pair = system_[id];
  pair.entry.pending = false;
  state_.work += cost::review;
  if (pair.lightest.none()) replace_lightest(id, pair);
  if (pair.entry.exists) review_current_entry(id, pair);
  review_history(id, pair);
}

// Promotes the next lightest triple. The current entry survives only if that is a tie.
void CleanupWorker::replace_lightest(PairId id, Pair& pair) {
  Entry& entry = pair.entry;
  Triple* found = nullptr;
  Length least = unreachable;
  bool tied = false;
  for (Triple& triple : pair.others.items(system_.arena)) {
    system_.note_if_close(id, triple.weight, least, state_);
    if (triple.weight > least) continue;
    tied = std::exchange(least, triple.weight) == triple.weight;
    found = &triple;
  }
  state_.work += cost::scanned_triple * std::ssize(pair.others.items(system_.arena));
  if (entry.exists && least != entry.weight) {
    remove_entry(id, entry);
    lost_distance.push_back(id);
    state_.work += cost::lose_distance;
  }
  if (entry.implicit_arc && !entry.exists) {
    const Triple arc = system_.arc_triple(id);
    system_.note_if_close(id, arc.weight, least, state_);
    if (arc.weight <= least) {
      entry.implicit_arc = false;
      entry.tied = arc.weight == least;
      entry.weight = arc.weight;
      pair.lightest = arc.tuple;
      return;
    }
  }
  if (found == nullptr) return;
  entry.tied = tied;
  entry.weight = least;
  pair.lightest = found->tuple;
  pair.others.remove(*found, state_.allocator);
}

void CleanupWorker::review_current_entry(PairId id, Pair& pair) {
  Entry& entry = pair.entry;
  Stamp oldest = pair.lightest.oldest();
  std::size_t selected = 0;
  system_.for_each_selected(pair, entry, [&](Tuple tuple) {
    oldest = std::min(oldest, tuple.oldest());
    ++selected;
  });
  entry.tied = selected > 1;
  raise_oldest(id, entry, oldest);
}

void CleanupWorker::review_history(PairId id, Pair& pair) {
  Entry* younger = &pair.entry;
  while (Entry* const entry = system_.older(*younger)) {
    std::optional<Stamp> oldest;
    const auto consider = [&](Tuple tuple) {
      oldest = std::min(oldest.value_or(tuple.oldest()), tuple.oldest());
    };
    if (entry->oldest <= system_.levels.reach(entry->horizon)) {
      system_.for_each_selected(pair, *entry, consider);
      // With the current entry gone, one of this entry's triples may have become the lightest.
      if (!pair.lightest.none() && pair.entry.weight == entry->weight &&
          pair.lightest.oldest() <= system_.levels.reach(entry->horizon)) {
        consider(pair.lightest);
      }
    }
    if (oldest) {
      if (*oldest > entry->oldest) list_for_fold(id, *oldest);
      raise_oldest(id, *entry, *oldest);
      younger = entry;
    } else {
      remove_entry(id, *entry);
      system_.take_history(*younger, state_);
    }
  }
}

// Records that the entry's oldest path is now a younger one, and updates the triples around it.
void CleanupWorker::raise_oldest(PairId id, Entry& entry, Stamp oldest) {
  if (oldest <= entry.oldest) return;
  for (const Side side : {left, right}) {
    for (std::size_t index = entry.extensions[side].items(system_.arena).size(); index-- > 0;) {
      Extension& extension = entry.extensions[side].items(system_.arena)[index];
      if (oldest <= system_.levels.reach(extension.horizon())) continue;
      side == left ? lower<left>(id, entry, extension, dropped)
                   : lower<right>(id, entry, extension, dropped);
    }
  }
  for (const Extension extension : entry.extensions[left].items(system_.arena)) {
    system_.for_each_around<left>(entry, extension.arc(), [&](PairId around, const Triple& triple) {
      if (triple.tuple.oldest() >= oldest) return;
      send(Message::set_oldest, around, {triple.weight, triple.tuple.with_oldest(oldest)});
    });
  }
  entry.oldest = oldest;
}

void CleanupWorker::remove_entry(PairId id, Entry& entry) {
  for (const Extension extension : entry.extensions[left].items(system_.arena)) {
    const int reach = system_.levels.reach(extension.horizon());
    system_.for_each_around<left>(entry, extension.arc(), [&](PairId around, const Triple& triple) {
      if (triple.tuple.oldest() <= reach) send(Message::remove_triple, around, triple);
    });
  }
  for (const Extension extension : entry.extensions[right].items(system_.arena)) {
    if (extension.horizon() == current) state_.dag_log.lost(id.source, extension.arc());
  }
  for (Extensions& extensions : entry.extensions) extensions.clear(state_.allocator);
  entry.exists = false;
}

}  // namespace ffddb::ffd
