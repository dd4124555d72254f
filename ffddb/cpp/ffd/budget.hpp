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

// What things cost, roughly in nanoseconds of one thread. They are counted, not timed, so that
// the same steps always meet the same fate.
namespace cost {
inline constexpr std::int64_t load_pair = 100;
inline constexpr std::int64_t load_triple = 14;
inline constexpr std::int64_t message = 30;
inline constexpr std::int64_t review = 60;
inline constexpr std::int64_t scanned_triple = 1;
// Fixup runs on one thread while a load runs on all, so these count double.
inline constexpr std::int64_t candidate = 2 * 15;
inline constexpr std::int64_t settle = 2 * 200;
}  // namespace cost

class Budget {
 public:
  // Smaller states never give up on cost, so that they match the Python engine step for step.
  static constexpr std::size_t small_state = 100'000;

  Budget(const TupleSystem& system, Workers& workers) : system_(system), workers_(workers) {}

  // Without limits the step goes through, whatever it costs.
  void start_step(std::optional<Limits> limits) {
    limits_ = limits.value_or(Limits{});
    const std::size_t triples = system_.total(&WorkerState::triples);
    const std::size_t load =
        cost::load_pair * system_.slots() * system_.slots() + cost::load_triple * triples;
    work_limit_ = limits && triples > small_state ? system_.total(&WorkerState::work) + load * 2 / 5
                                                  : std::numeric_limits<std::size_t>::max();
  }

  // Only while no other thread works. `foreseen` is work that is sure to come.
  void check(std::size_t foreseen = 0) const {
    workers_.poll();
    if (system_.total(&WorkerState::work) + foreseen > work_limit_) throw TooCostly();
    // Triples that the fold will trim do not count against the limit, but their memory does.
    if (system_.bytes() > limits_.bytes) throw TooLarge(size_of(system_));
  }

  void end_step() const {
    if (size_of(system_).exceeds(limits_)) throw TooLarge(size_of(system_));
  }

 private:
  const TupleSystem& system_;
  Workers& workers_;
  Limits limits_;
  std::size_t work_limit_ = 0;
};

}  // namespace ffddb::ffd
