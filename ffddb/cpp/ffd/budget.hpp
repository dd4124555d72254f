// Decides when FFD gives up: when its state is too large, or a step costs too much beside a
// rebuild.
#pragma once

#include <limits>

#include "ffd/tuple_system.hpp"

namespace ffddb::ffd {

struct Limits {
  std::size_t triples = std::numeric_limits<std::size_t>::max();
  std::size_t bytes = std::numeric_limits<std::size_t>::max();
};

struct Size {
  std::size_t triples;
  std::size_t bytes;

  bool exceeds(const Limits& limits) const {
    return triples > limits.triples || bytes > limits.bytes;
  }
};

inline Size size_of(const TupleSystem& system) {
  return {system.total(&WorkerState::triples), system.bytes()};
}

// The tuple system is, or would be, beyond its limits.
struct TooLarge : std::runtime_error {
  explicit TooLarge(Size needed) : runtime_error("the tuple system is too large"), size(needed) {}
  Size size;
};

struct TooCostly : std::runtime_error {
  TooCostly() : runtime_error("a rebuild is cheaper than this step") {}
};

// Estimated costs, roughly in nanoseconds of one thread. Work is counted, not timed, so that a busy
// machine causes no rebuild. A cost is charged as soon as the work is known to be needed.
namespace cost {
inline constexpr std::size_t load_pair = 120;
inline constexpr std::size_t load_triple = 14;
inline constexpr std::size_t load_arc = 250;
inline constexpr std::int64_t message = 40;
inline constexpr std::int64_t review = 60;
inline constexpr std::int64_t scanned_triple = 2;
inline constexpr std::int64_t supersede = 300;
inline constexpr std::int64_t candidate = 12;
inline constexpr std::int64_t lose_distance = 130;
inline constexpr std::int64_t settle = 70;
}  // namespace cost

class Budget {
 public:
  // Smaller states never give up on cost, so that they match the Python engine step for step.
  static constexpr std::size_t small_state = 100'000;

  Budget(const TupleSystem& system, ThreadPool& pool) : system_(system), pool_(pool) {}

  // Without limits, the step is finished whatever it costs. With them it may cost a quarter of a
  // load, so that giving up and rebuilding costs at most one and a half loads, with the fold.
  void start_step(std::optional<Limits> limits, std::size_t changes) {
    limits_ = limits.value_or(Limits{});
    const std::size_t triples = system_.total(&WorkerState::triples);
    const std::size_t load = cost::load_pair * system_.slots() * system_.slots() +
                             cost::load_triple * triples + cost::load_arc * system_.arcs.size();
    const bool may_give_up = limits && triples > small_state;
    // So many changes would remove almost every path, so give up at once.
    if (may_give_up && changes > system_.arcs.size() / 8) throw TooCostly();
    allowance_ = may_give_up ? static_cast<std::int64_t>(load / 4) : unlimited;
    work_limit_ = spent() + allowance_;
  }

  // A fold pays for many earlier steps, so it gets as much again.
  void start_fold() { work_limit_ += allowance_; }

  // The cost of single-threaded work, which keeps the other threads idle. At most 8 are counted,
  // because a load gains little from more.
  std::int64_t serial_cost(std::int64_t work) const { return work * std::min(pool_.size(), 8U); }

  // Call the next three methods only while the other threads are idle.
  std::int64_t left() const { return work_limit_ - spent(); }

  void check() const {
    pool_.poll();
    if (left() < 0) throw TooCostly();
    // Triples that the fold will trim do not count against the limit, but their memory does.
    if (system_.bytes() > limits_.bytes) throw TooLarge(size_of(system_));
  }

  void end_step() const {
    if (size_of(system_).exceeds(limits_)) throw TooLarge(size_of(system_));
  }

 private:
  static constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max() / 4;

  std::int64_t spent() const {
    return static_cast<std::int64_t>(system_.total(&WorkerState::work));
  }

  const TupleSystem& system_;
  ThreadPool& pool_;
  Limits limits_;
  std::int64_t allowance_ = 0;
  std::int64_t work_limit_ = 0;
};

}  // namespace ffddb::ffd
