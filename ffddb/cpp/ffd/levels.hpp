// The level system (the paper's section 4.1).
//
// Arcs and paths store the step that made them, not a level. A path lies in the level graph Γ_T
// when its step is at most T, so folding levels relabels nothing.
#pragma once

#include <array>
#include <bit>

#include "common/types.hpp"

namespace ffddb::ffd {

// A step, counted from the last reset. A reset comes within as many steps as there are vertices.
using Stamp = std::uint16_t;
inline constexpr std::size_t most_vertices = 65'000;

// The index of an active level, oldest first.
using Position = std::uint8_t;

// The name of a level, or one of the two values below. Once its level is folded, a name stands for
// the next older active level, so a fold need not rewrite every horizon that it lowers.
using Horizon = std::uint8_t;
inline constexpr Horizon current = 0xFF;
inline constexpr Horizon dropped = 0xFD;

class Levels {
 public:
  static constexpr std::size_t most_positions = 17;

  explicit Levels(std::size_t steps_since_reset) {
    check_invariant(steps_since_reset <= most_vertices, "the last reset is too long ago");
    reaches_.fill(-1);
    reaches_[current] = 0xFFFF;
    enter(static_cast<Stamp>(steps_since_reset));
  }

  Stamp now() const { return now_; }
  std::size_t count() const { return static_cast<std::size_t>(std::popcount(now_)) + 1; }
  Stamp step_at(Position position) const { return steps_[position]; }

  // The youngest step that an entry with this horizon selects.
  int reach(Horizon horizon) const { return reaches_[horizon]; }

  // Only a level of an even step is ever a horizon.
  Horizon horizon_at(Position position) const {
    return steps_[position] % name_period == 0 ? position : name_of(steps_[position]);
  }

  // The youngest level that stays active after the next step. That step folds all younger ones.
  Position next_parent() const { return static_cast<Position>(std::popcount(now_ + 1U) - 1); }

  // Whether the names of the levels that the next step folds will be used again. That step must
  // then rewrite them.
  bool next_step_reuses_names() const { return (now_ + 1U) % name_period == 0; }

  // The level in which something made at this step is centred.
  Position position_of(Stamp stamp) const {
    Position position = 0;
    while (position + 1U < count() && steps_[position] < stamp) ++position;
    return position;
  }

  void enter(Stamp step) {
    now_ = step;
    unsigned level = step;
    for (std::size_t position = count(); position-- > 0; level &= level - 1) {
      steps_[position] = static_cast<Stamp>(level);
    }
    const unsigned parent = step & (step - 1U);
    for (unsigned folded = parent + 2; folded < step && step % name_period != 0; folded += 2) {
      reaches_[name_of(folded)] = static_cast<int>(parent);
    }
    for (Position position = 0; position < count() && steps_[position] % 2 == 0; ++position) {
      reaches_[horizon_at(position)] = steps_[position];
    }
  }

 private:
  // A level at a multiple of this step is named by its position, and any other by the remainder.
  static constexpr unsigned name_period = 256;

  static Horizon name_of(unsigned step) {
    return static_cast<Horizon>(most_positions + step % name_period / 2);
  }

  Stamp now_ = 0;
  std::array<Stamp, most_positions> steps_{};
  std::array<int, 256> reaches_{};
};

}  // namespace ffddb::ffd
