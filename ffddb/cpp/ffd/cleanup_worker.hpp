// Applies the messages of a cleanup or a fold to their pairs, and sends the messages that follow.
#pragma once

#include "ffd/budget.hpp"
#include "ffd/sharded_queue.hpp"

namespace ffddb::ffd {

// Each thread has one.
class alignas(cache_line) CleanupWorker {
 public:
  CleanupWorker(TupleSystem& system, ShardedQueue& queue, const Budget& budget, unsigned worker);

  void start_round(std::int64_t work_left, Horizon fold_horizon) {
    work_limit_ = state_.work + work_left;
    fold_horizon_ = fold_horizon;
  }

  // Processes all of a shard's messages in this round.
  void process(std::size_t shard);

  // Removes these arcs from every L* (or R*). No other thread may be running.
  template <Side side>
  void remove_extensions_by(std::span<const ArcId> arcs);

  // The pairs that lost their current entry.
  std::vector<PairId> lost_distance;

 private:
  // One round can cost as much as a load, so the budget is also checked during a round.
  void check_work() const {
    if (state_.work > work_limit_) throw TooCostly();
  }

  void list_for_fold(PairId id, Stamp stamp) {
    if (stamp != 0) state_.to_fold[system_.levels.position_of(stamp)].pairs.push_back(id);
  }

  void send(Message::Kind kind, PairId id, const Triple& triple = {});
  void process(std::span<const Message> messages);
  void process(const Message& message);
  void change_triple(const Message& message);
  void review_later(PairId id, Pair& pair);
  void review_all();
  void review(PairId id);
  void replace_lightest(PairId id, Pair& pair);
  void review_current_entry(PairId id, Pair& pair);
  void review_history(PairId id, Pair& pair);
  void raise_oldest(PairId id, Entry& entry, Stamp oldest);
  void remove_entry(PairId id, Entry& entry);
  template <Side side>
  void lower(PairId id, Entry& entry, Extension& extension, Horizon horizon);

  // The handlers of the messages that only a fold sends. They are defined in fold.cpp.
  void fold_pair(PairId id);
  template <Side side>
  void lower_in_entry(const Message& message);

  TupleSystem& system_;
  ShardedQueue& queue_;
  const Budget& budget_;
  unsigned worker_;
  WorkerState& state_;
  std::int64_t work_limit_ = 0;
  Horizon fold_horizon_ = dropped;
  std::size_t shard_ = 0;
  // Messages that lower an extension in this shard are applied in the same round, while their pairs
  // are still cached.
  std::vector<Message> local_messages_;
  std::vector<PairId> to_review_;
};

inline void CleanupWorker::send(Message::Kind kind, PairId id, const Triple& triple) {
  state_.work += cost::message;
  const Message message{triple, id, kind};
  if (message.lowers_extension() && queue_.shard_of(id) == shard_) {
    local_messages_.push_back(message);
  } else {
    queue_.send(worker_, message);
  }
}

// Lowers the horizon of an extension, and removes the triples that lie beyond the new one.
template <Side side>
void CleanupWorker::lower(PairId id, Entry& entry, Extension& extension, Horizon horizon) {
  const ArcId arc = extension.arc();
  const int former_reach = system_.levels.reach(extension.horizon());
  const int reach = system_.levels.reach(horizon);
  if (former_reach <= reach) return;
  Stamp youngest_kept = 0;
  system_.for_each_around<side>(entry, arc, [&](PairId around, const Triple& triple) {
    const Stamp oldest = triple.tuple.oldest();
    if (oldest <= reach) youngest_kept = std::max(youngest_kept, oldest);
    if (reach < oldest && oldest <= former_reach) send(Message::remove_triple, around, triple);
  });
  if (side == right && extension.horizon() == current) state_.dag_log.lost(id.source, arc);
  if (std::max(entry.oldest, system_.arcs[arc].stamp) > reach) {
    entry.extensions[side].remove(extension, state_.allocator);
  } else {
    extension = {arc, horizon};
    system_.list_extension(id, entry, side, arc, youngest_kept, state_);
  }
}

inline void CleanupWorker::review_later(PairId id, Pair& pair) {
  if (pair.entry.pending) return;
  pair.entry.pending = true;
  to_review_.push_back(id);
}

}  // namespace ffddb::ffd
