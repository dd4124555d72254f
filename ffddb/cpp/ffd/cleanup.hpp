// Taking paths out of the tuple system: those through changed arcs (the paper's Algorithms 4 to 6),
// and those that a fold of levels puts beyond their horizons (its dummy updates).
//
// Both spread outwards from shorter paths to longer ones. Nothing is subtracted from a count, so
// the order does not matter: each round of messages runs on all threads.
#pragma once

#include "ffd/budget.hpp"
#include "ffd/mail.hpp"

namespace ffddb::ffd {

class Cleanup {
 public:
  Cleanup(TupleSystem& system, Mail& mail, DagLog& log, ThreadPool& pool, const Budget& budget);

  // Removes every path through these arcs, and returns the pairs that lost their distance.
  std::vector<PairId> remove_paths_through(std::span<const ArcId> arcs);

  // Lowers to `horizon` every historical entry above it, after delivering the mail that waits.
  // `pairs` are those whose current entry became historical in this step.
  void fold(Horizon horizon, std::vector<PairId> pairs);

  // Folds all levels into a new base, and drops the history.
  void reset();

 private:
  // One thread's share of a round.
  class alignas(cache_line) Courier {
   public:
    Courier(Cleanup& cleanup, unsigned worker);

    void start_round(std::int64_t work_left) { work_limit_ = state_.work + work_left; }
    void deliver(std::size_t district);
    template <Side side>
    void remove_extensions_by(ArcId arc);

    std::vector<PairId> lost_distance;
    std::vector<PairId> kept_history;

   private:
    // One round can be a whole load's work, so the budget cannot wait for its end.
    void check_work() const {
      if (state_.work > work_limit_) throw TooCostly();
    }

    void deliver(std::span<const Message> messages);
    void deliver(const Message& message);
    void change_triple(const Message& message);
    void fold_pair(PairId id);
    void review_later(PairId id, Pair& pair);
    void review_all();
    void review(PairId id);
    void replace_lightest(PairId id, Pair& pair);
    void review_current_entry(PairId id, Pair& pair);
    void review_history(PairId id, Pair& pair);
    void age(PairId id, Entry& entry, Stamp oldest);
    void remove_entry(PairId id, Entry& entry);
    template <Side side>
    void lower_in_entry(const Message& message);
    template <Side side>
    void lower(PairId id, Entry& entry, Extension& extension, Horizon horizon);
    void send(Message::Kind kind, PairId id, const Triple& triple = {});

    Cleanup& cleanup_;
    TupleSystem& system_;
    unsigned worker_;
    WorkerState& state_;
    std::int64_t work_limit_ = 0;
    std::size_t district_ = 0;
    // Lowerings within the district do not wait for the next round, while their pairs grow cold.
    std::vector<Message> by_hand_;
    std::vector<PairId> to_review_;
    std::vector<std::pair<PairId, Length>> walk_;
  };

  void run_rounds();
  std::vector<PairId> gather(std::vector<PairId> Courier::* list);

  TupleSystem& system_;
  Mail& mail_;
  DagLog& log_;
  ThreadPool& pool_;
  const Budget& budget_;
  std::vector<Courier> couriers_;
  Horizon fold_horizon_ = dropped;
};

}  // namespace ffddb::ffd
