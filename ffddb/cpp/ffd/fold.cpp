#include "ffd/fold.hpp"

#include "common/counting_sort.hpp"

namespace ffddb::ffd {

void Fold::run(std::vector<PairId> pairs) {
  const Position parent = system_.levels.next_parent();
  for (WorkerState& worker : system_.workers) {
    for (FoldLists& lists : std::span(worker.to_fold).subspan(parent + 1U)) {
      move_all(lists.pairs, pairs);
      for (const ListedExtension& listed : lists.extensions) {
        const auto kind = listed.side == left ? Message::lower_left : Message::lower_right;
        queue_.send(0, {{listed.weight, {listed.arc, 0, 0}}, listed.pair, kind, true});
      }
      lists = {};
    }
  }
  // In order of source and target, a pair and its subpaths are in the cache together.
  if (pairs.size() > system_.slots()) {
    counting_sort(pairs, &PairId::target, system_.slots());
    counting_sort(pairs, &PairId::source, system_.slots());
  }
  for (const PairId id : pairs) queue_.send(0, {{}, id, Message::fold_pair});
  cleanup_.run_rounds(system_.levels.horizon_at(parent));
  if (system_.levels.next_step_reuses_names()) rename_horizons(system_.levels.horizon_at(parent));
}

void Fold::rename_horizons(Horizon parent) {
  if (system_.total(&WorkerState::historical_entries) == 0) return;
  const auto is_folded = [&](Horizon horizon) { return horizon > parent && horizon != current; };
  pool_.parallel_for(nullptr, system_.slots(), [&](std::size_t source, unsigned) {
    const std::span<Pair> row = system_.row(static_cast<Vertex>(source));
    for (std::size_t target = 0; target < row.size(); ++target) {
      const Entry& soon = row[std::min(target + 16, row.size() - 1)].entry;
      prefetch(system_.older(soon));
      soon.prefetch_extensions(system_.arena);
      system_.for_each_entry(row[target], [&](Entry& entry) {
        if (is_folded(entry.horizon)) entry.horizon = parent;
        for (Extensions& extensions : entry.extensions) {
          for (Extension& extension : extensions.items(system_.arena)) {
            if (is_folded(extension.horizon())) extension = {extension.arc(), parent};
          }
        }
      });
    }
  });
}

void Fold::reset() {
  pool_.parallel_for(nullptr, system_.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    for (Vertex target = 0; target < system_.slots(); ++target) {
      const PairId id = PairId::of(source, target);
      if (system_[id].entry.older != 0) queue_.send(worker, {{}, id, Message::fold_pair});
    }
  });
  cleanup_.run_rounds(dropped);
  for (WorkerState& worker : system_.workers) worker.to_fold = {};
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
  system_.arcs.find_shortest();
}

[[gnu::flatten]] void CleanupWorker::fold_pair(PairId id) {
  Pair& pair = system_[id];
  const Horizon horizon = fold_horizon_;
  const int reach = system_.levels.reach(horizon);
  for (Entry* entry = system_.older(pair.entry); entry != nullptr; entry = system_.older(*entry)) {
    if (system_.levels.reach(entry->horizon) <= reach) break;  // The rest are older still.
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
      list_for_fold(id, entry->tied ? static_cast<Stamp>(reach) : entry->oldest);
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
  if (extension == nullptr || (message.only_if_historical && extension->horizon() == current))
    return;
  lower<side>(message.pair, *entry, *extension, fold_horizon_);
}

template void CleanupWorker::lower_in_entry<left>(const Message&);
template void CleanupWorker::lower_in_entry<right>(const Message&);

}  // namespace ffddb::ffd
