#include "ffd/cleanup.hpp"

#include "common/counting_sort.hpp"

namespace ffddb::ffd {
namespace {

// A round smaller than this is over before another thread could join in.
constexpr std::size_t worth_sharing = 192;

// A message needs its pair, then what the pair points to, then what an older entry points to.
// Each is asked for this many messages before the next.
constexpr std::size_t lookahead = 8;

void prefetch_from_end(std::span<const Triple> triples, std::size_t lines) {
  constexpr std::size_t per_line = cache_line / sizeof(Triple);
  for (std::size_t back = 0; back < std::min(triples.size(), lines * per_line); back += per_line) {
    prefetch(&triples[triples.size() - 1 - back]);
  }
  if (lines > 1) prefetch(triples.data());
}

bool lowers_extension(const Message& message) {
  return message.kind == Message::lower_left || message.kind == Message::lower_right;
}

void prefetch_contents(const TupleSystem& system, const Message& message) {
  const Pair& pair = system[message.pair];
  if (message.kind == Message::add_triple)
    return prefetch_from_end(pair.others.items(system.arena), 1);
  prefetch(system.older(pair.entry));
  if (lowers_extension(message)) return pair.entry.prefetch_extensions(system.arena);
  prefetch_from_end(pair.others.items(system.arena), 6);
}

void prefetch_history(const TupleSystem& system, const Message& message) {
  if (message.kind == Message::add_triple) return;
  if (const Entry* const entry = system.older(system[message.pair].entry)) {
    prefetch(system.older(*entry));
    if (lowers_extension(message)) entry->prefetch_extensions(system.arena);
  }
}

}  // namespace

Cleanup::Cleanup(TupleSystem& system, Mail& mail, DagLog& log, ThreadPool& pool,
                 const Budget& budget)
    : system_(system), mail_(mail), log_(log), pool_(pool), budget_(budget) {
  for (unsigned worker = 0; worker < pool.size(); ++worker) {
    couriers_.emplace_back(*this, worker);
  }
}

std::vector<PairId> Cleanup::remove_paths_through(std::span<const ArcId> arcs) {
  for (std::size_t index = 0; index < arcs.size(); ++index) {
    const ArcId id = arcs[index];
    const Arc& arc = system_.arcs[id];
    mail_.send(0,
               {{arc.length, {id, id, arc.stamp}}, {arc.tail, arc.head}, Message::remove_triple});
    std::int64_t& work = system_.workers[0].work;
    const std::int64_t before = work;
    couriers_[0].remove_extensions_by<left>(id);
    couriers_[0].remove_extensions_by<right>(id);
    work = before + cost::message + budget_.alone(work - before);
    if (index % 8 == 7) budget_.check();
  }
  run_rounds();
  return gather(&Courier::lost_distance);
}

void Cleanup::fold(Horizon horizon, std::vector<PairId> pairs) {
  fold_horizon_ = horizon;
  for (std::vector<PairId>& listed : std::span(system_.history_by_level).subspan(horizon + 1U)) {
    pairs.insert(pairs.end(), listed.begin(), listed.end());
    listed = std::vector<PairId>();
  }
  // Row by row, a pair and its subpaths are in the cache together.
  if (pairs.size() > system_.slots()) {
    counting_sort(pairs, &PairId::target, system_.slots());
    counting_sort(pairs, &PairId::source, system_.slots());
  }
  for (const PairId id : pairs) mail_.send(0, {{}, id, Message::fold_pair});
  run_rounds();
  const std::vector<PairId> kept = gather(&Courier::kept_history);
  std::vector<PairId>& listed = system_.history_by_level[horizon];
  if (horizon != 0) listed.insert(listed.end(), kept.begin(), kept.end());
}

void Cleanup::reset() {
  fold_horizon_ = dropped;
  pool_.parallel_for(nullptr, system_.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    for (Vertex target = 0; target < system_.slots(); ++target) {
      const PairId id = PairId::of(source, target);
      if (system_[id].entry.older != 0) mail_.send(worker, {{}, id, Message::fold_pair});
    }
  });
  run_rounds();
  system_.history_by_level = {};
  pool_.parallel_for(nullptr, system_.slots(), [&](std::size_t source, unsigned) {
    for (Pair& pair : system_.row(static_cast<Vertex>(source))) {
      pair.entry.oldest = 0;
      pair.lightest = pair.lightest.with_oldest(0);
      for (Triple& triple : pair.others.items(system_.arena)) {
        triple.tuple = triple.tuple.with_oldest(0);
      }
    }
  });
  for (Arc& arc : system_.arcs.all()) arc.stamp = 0;
}

void Cleanup::run_rounds() {
  const ThreadPool::Body deliver = [&](std::size_t district, unsigned worker) {
    couriers_[worker].deliver(district);
  };
  while (const std::size_t waiting = mail_.waiting()) {
    budget_.check();
    for (Courier& courier : couriers_) courier.start_round(budget_.left());
    mail_.start_round();
    if (waiting < worth_sharing) {
      pool_.serial_for(mail_.districts(), deliver);
    } else {
      pool_.parallel_for(nullptr, mail_.districts(), deliver);
    }
  }
}

std::vector<PairId> Cleanup::gather(std::vector<PairId> Courier::* list) {
  std::vector<PairId> all;
  for (Courier& courier : couriers_) {
    all.insert(all.end(), (courier.*list).begin(), (courier.*list).end());
    (courier.*list).clear();
  }
  return all;
}

Cleanup::Courier::Courier(Cleanup& cleanup, unsigned worker)
    : cleanup_(cleanup),
      system_(cleanup.system_),
      worker_(worker),
      state_(system_.workers[worker]) {}

void Cleanup::Courier::send(Message::Kind kind, PairId id, const Triple& triple) {
  state_.work += cost::message;
  const Message message{triple, id, kind};
  if (lowers_extension(message) && cleanup_.mail_.district_of(id) == district_) {
    by_hand_.push_back(message);
  } else {
    cleanup_.mail_.send(worker_, message);
  }
}

// The entries that an arc extends are connected, since the arc extends their subpaths too. Where
// another changed arc cuts the walk short, what lies beyond will age out of the extension's reach.
template <Side side>
void Cleanup::Courier::remove_extensions_by(ArcId arc) {
  const Arc& ends = system_.arcs[arc];
  const Vertex start = side == left ? ends.head : ends.tail;
  walk_.assign(1, {PairId::of(start, start), 0});
  for (std::size_t next = 0; next < walk_.size(); ++next) {
    const auto [id, weight] = walk_[next];
    Entry* const entry = system_.find_entry(system_[id], weight);
    Extension* const extension =
        entry == nullptr ? nullptr : entry->extensions[side].find(arc, system_.arena);
    if (extension == nullptr) continue;
    state_.work += cost::review;
    lower<side>(id, *entry, *extension, dropped);
    for (const Extension onward : entry->extensions[opposite(side)].items(system_.arena)) {
      const PairId longer = system_.extended<opposite(side)>(id, onward.arc());
      prefetch(&system_[longer]);
      walk_.emplace_back(longer, weight + system_.arcs[onward.arc()].length);
    }
  }
}

void Cleanup::Courier::deliver(std::size_t district) {
  constexpr std::size_t batch = 1024;
  district_ = district;
  for (unsigned sender = 0; sender < cleanup_.couriers_.size(); ++sender) {
    for (auto rest = cleanup_.mail_.received(district, sender); !rest.empty();) {
      const std::size_t count = std::min(batch, rest.size());
      deliver(rest.first(count));
      rest = rest.subspan(count);
      deliver(by_hand_);
      by_hand_.clear();
    }
  }
  review_all();
}

[[gnu::flatten, gnu::noinline]] void Cleanup::Courier::deliver(std::span<const Message> messages) {
  const std::size_t size = messages.size();
  for (std::size_t index = 0; index < size + 3 * lookahead && size != 0; ++index) {
    // Before the start these wrap round, and so fail their tests too.
    const std::size_t second = index - lookahead;
    const std::size_t third = second - lookahead;
    const std::size_t due = third - lookahead;
    if (index < size) prefetch(&system_[messages[index].pair]);
    if (second < size) prefetch_contents(system_, messages[second]);
    if (third < size) prefetch_history(system_, messages[third]);
    if (due < size) deliver(messages[due]);
    check_work();
  }
}

[[gnu::flatten]] void Cleanup::Courier::review_all() {
  for (std::size_t index = 0; index < to_review_.size(); ++index) {
    if (index + lookahead < to_review_.size()) {
      const Pair& soon = system_[to_review_[index + lookahead]];
      soon.entry.prefetch_extensions(system_.arena);
      if (const Entry* const older = system_.older(soon.entry))
        older->prefetch_extensions(system_.arena);
    }
    review(to_review_[index]);
    check_work();
  }
  to_review_.clear();
}

void Cleanup::Courier::deliver(const Message& message) {
  switch (message.kind) {
    case Message::add_triple:
      system_[message.pair].others.add(message.triple, state_.allocator);
      ++state_.triples;
      return;
    case Message::remove_triple:
    case Message::age_triple:
      return change_triple(message);
    case Message::fold_pair:
      return fold_pair(message.pair);
    case Message::lower_left:
      return lower_in_entry<left>(message);
    case Message::lower_right:
      return lower_in_entry<right>(message);
  }
}

void Cleanup::Courier::change_triple(const Message& message) {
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
  if (pair.entry.loose_arc && tuple.is_arc()) {
    pair.entry.loose_arc = false;
    return;
  }
  // Young triples, which die first, are near the end.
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

void Cleanup::Courier::fold_pair(PairId id) {
  Pair& pair = system_[id];
  const Horizon horizon = cleanup_.fold_horizon_;
  const int reach = system_.levels.reach(horizon);
  for (Entry* entry = system_.older(pair.entry); entry != nullptr; entry = system_.older(*entry)) {
    if (system_.levels.reach(entry->horizon) <= reach) continue;
    system_.for_each_selected(pair, *entry, [&](Tuple tuple) {
      const auto after_first = system_.cut<left>(id, entry->weight, tuple);
      const auto before_last = system_.cut<right>(id, entry->weight, tuple);
      send(Message::lower_left, after_first.pair, {after_first.weight, {tuple.first(), 0, 0}});
      send(Message::lower_right, before_last.pair, {before_last.weight, {tuple.last(), 0, 0}});
    });
    entry->horizon = horizon;
    if (entry->oldest > reach) {
      review_later(id, pair);
    } else {
      kept_history.push_back(id);
    }
  }
}

// The entry or the extension may be gone already, taken by the same fold.
template <Side side>
void Cleanup::Courier::lower_in_entry(const Message& message) {
  Entry* const entry = system_.find_entry(system_[message.pair], message.triple.weight);
  if (entry == nullptr) return;
  Extension* const extension =
      entry->extensions[side].find(message.triple.tuple.first(), system_.arena);
  if (extension != nullptr) lower<side>(message.pair, *entry, *extension, cleanup_.fold_horizon_);
}

template <Side side>
void Cleanup::Courier::lower(PairId id, Entry& entry, Extension& extension, Horizon horizon) {
  const ArcId arc = extension.arc();
  const int former_reach = system_.levels.reach(extension.horizon());
  const int reach = system_.levels.reach(horizon);
  if (former_reach <= reach) return;
  system_.for_each_around<side>(entry, arc, [&](PairId around, const Triple& triple) {
    const int oldest = triple.tuple.oldest();
    if (reach < oldest && oldest <= former_reach) send(Message::remove_triple, around, triple);
  });
  if (side == right && extension.horizon() == current) cleanup_.log_.lost(id.source, arc);
  if (std::max(entry.oldest, system_.arcs[arc].stamp) > reach) {
    entry.extensions[side].remove(extension, state_.allocator);
  } else {
    extension = {arc, horizon};
  }
}

void Cleanup::Courier::review_later(PairId id, Pair& pair) {
  if (pair.entry.pending) return;
  pair.entry.pending = true;
  to_review_.push_back(id);
}

void Cleanup::Courier::review(PairId id) {
  Pair& pair = system_[id];
  pair.entry.pending = false;
  state_.work += cost::review;
  if (pair.lightest.none()) replace_lightest(id, pair);
  if (pair.entry.exists) review_current_entry(id, pair);
  review_history(id, pair);
}

// Promotes the next lightest triple. The current entry survives only if that is a tie.
void Cleanup::Courier::replace_lightest(PairId id, Pair& pair) {
  Entry& entry = pair.entry;
  Triple* found = nullptr;
  Length least = unreachable;
  bool tied = false;
  for (Triple& triple : pair.others.items(system_.arena)) {
    if (triple.weight > least) continue;
    tied = std::exchange(least, triple.weight) == triple.weight;
    found = &triple;
  }
  state_.work += cost::scanned_triple * std::ssize(pair.others.items(system_.arena));
  if (entry.exists && least != entry.weight) {
    remove_entry(id, entry);
    lost_distance.push_back(id);
    state_.work += cleanup_.budget_.alone(cost::lose_distance);
  }
  if (entry.loose_arc && !entry.exists) {
    if (const Triple arc = system_.arc_triple(id); arc.weight <= least) {
      entry.loose_arc = false;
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

void Cleanup::Courier::review_current_entry(PairId id, Pair& pair) {
  Entry& entry = pair.entry;
  Stamp oldest = pair.lightest.oldest();
  std::size_t selected = 0;
  system_.for_each_selected(pair, entry, [&](Tuple tuple) {
    oldest = std::min(oldest, tuple.oldest());
    ++selected;
  });
  entry.tied = selected > 1;
  age(id, entry, oldest);
}

void Cleanup::Courier::review_history(PairId id, Pair& pair) {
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
      age(id, *entry, *oldest);
      younger = entry;
    } else {
      remove_entry(id, *entry);
      system_.take_history(*younger, state_);
    }
  }
}

// The entry's oldest path is gone, and so are the oldest paths of the triples around it.
void Cleanup::Courier::age(PairId id, Entry& entry, Stamp oldest) {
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
      send(Message::age_triple, around, {triple.weight, triple.tuple.with_oldest(oldest)});
    });
  }
  entry.oldest = oldest;
}

void Cleanup::Courier::remove_entry(PairId id, Entry& entry) {
  for (const Extension extension : entry.extensions[left].items(system_.arena)) {
    const int reach = system_.levels.reach(extension.horizon());
    system_.for_each_around<left>(entry, extension.arc(), [&](PairId around, const Triple& triple) {
      if (triple.tuple.oldest() <= reach) send(Message::remove_triple, around, triple);
    });
  }
  for (const Extension extension : entry.extensions[right].items(system_.arena)) {
    if (extension.horizon() == current) cleanup_.log_.lost(id.source, extension.arc());
  }
  for (Extensions& extensions : entry.extensions) extensions.clear(state_.allocator);
  entry.exists = false;
}

}  // namespace ffddb::ffd
