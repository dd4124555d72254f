#include "ffd/fold.hpp"

#include "common/counting_sort.hpp"

namespace ffddb::ffd {

void Fold::run(Horizon horizon, std::vector<PairId> pairs) {
  for (std::vector<PairId>& listed : std::span(system_.history_by_level).subspan(horizon + 1U)) {
    pairs.insert(pairs.end(), listed.begin(), listed.end());
    listed = std::vector<PairId>();
  }
  // In order of source and target, a pair and its subpaths are in the cache together.
  if (pairs.size() > system_.slots()) {
    counting_sort(pairs, &PairId::target, system_.slots());
    counting_sort(pairs, &PairId::source, system_.slots());
  }
  for (const PairId id : pairs) queue_.send(0, {{}, id, Message::fold_pair});
  const std::vector<PairId> kept = cleanup_.process_fold(horizon);
  std::vector<PairId>& listed = system_.history_by_level[horizon];
  if (horizon != 0) listed.insert(listed.end(), kept.begin(), kept.end());
}

void Fold::reset() {
  pool_.parallel_for(nullptr, system_.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    for (Vertex target = 0; target < system_.slots(); ++target) {
      const PairId id = PairId::of(source, target);
      if (system_[id].entry.older != 0) queue_.send(worker, {{}, id, Message::fold_pair});
    }
  });
  cleanup_.process_fold(dropped);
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

[[gnu::flatten]] void CleanupWorker::fold_pair(PairId id) {
  Pair& pair = system_[id];
  const Horizon horizon = fold_horizon_;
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

// The entry or the extension may already have been removed by the same fold.
template <Side side>
[[gnu::flatten]] void CleanupWorker::lower_in_entry(const Message& message) {
  Entry* const entry = system_.find_entry(system_[message.pair], message.triple.weight);
  if (entry == nullptr) return;
  Extension* const extension =
      entry->extensions[side].find(message.triple.tuple.first(), system_.arena);
  if (extension != nullptr) lower<side>(message.pair, *entry, *extension, fold_horizon_);
}

template void CleanupWorker::lower_in_entry<left>(const Message&);
template void CleanupWorker::lower_in_entry<right>(const Message&);

}  // namespace ffddb::ffd
