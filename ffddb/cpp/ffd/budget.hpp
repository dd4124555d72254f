// When FFD should stop: it is too large, or a step costs more than loading anew would.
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
  TooCostly() : runtime_error("loading anew is cheaper than this step") {}
};

// What things cost, roughly in nanoseconds of one thread. They are counted, not timed, so that a
// busy machine loses no history. Each is charged as soon as it is sure to come.
namespace cost {
inline constexpr std::size_t load_pair = 120;
inline constexpr std::size_t load_triple = 14;
inline constexpr std::size_t load_arc = 250;
inline constexpr std::int64_t message = 40;
inline constexpr std::int64_t review = 60;
inline constexpr std::int64_t scanned_triple = 2;
inline constexpr std::int64_t supersede = 300;
// These are spent while the other threads wait.
inline constexpr std::int64_t candidate = 12;
inline constexpr std::int64_t lose_distance = 130;
inline constexpr std::int64_t settle = 70;
}  // namespace cost

class Budget {
 public:
  // Smaller states never give up on cost, so that they match the Python engine step for step.
  static constexpr std::size_t small_state = 100'000;

  Budget(const TupleSystem& system, ThreadPool& pool) : system_(system), pool_(pool) {}

  // Without limits the step goes through, whatever it costs. With them it may spend a quarter of a
  // load, so that giving up and loading anew stays under one and a half.
  void start_step(std::optional<Limits> limits, std::size_t changes) {
    limits_ = limits.value_or(Limits{});
    const std::size_t triples = system_.total(&WorkerState::triples);
    const std::size_t load = cost::load_pair * system_.slots() * system_.slots() +
                             cost::load_triple * triples + cost::load_arc * system_.arcs.size();
    work_limit_ = std::numeric_limits<std::int64_t>::max();
    if (!limits || triples <= small_state) return;
    // Hardly a path survives so many changes, and no time need be spent on finding that out.
    if (changes > system_.arcs.size() / 8) throw TooCostly();
    work_limit_ = spent() + static_cast<std::int64_t>(load / 4);
  }

  // What work costs that keeps the other threads waiting. A load does not gain from many more.
  std::int64_t alone(std::int64_t work) const { return work * std::min(pool_.size(), 8U); }

  // These three are for when no other thread works.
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
  std::int64_t spent() const {
    return static_cast<std::int64_t>(system_.total(&WorkerState::work));
  }

  const TupleSystem& system_;
  ThreadPool& pool_;
  Limits limits_;
  std::int64_t work_limit_ = 0;
};

}  // namespace ffddb::ffd
