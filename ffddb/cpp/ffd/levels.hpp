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

// The position of an active level, oldest first, or one of the two values below.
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

  // The youngest step that an entry with this horizon selects.
  int reach(Horizon horizon) const { return reaches_[horizon]; }

  // The youngest level that stays active after the next step. That step folds all younger ones.
  Horizon next_parent() const { return static_cast<Horizon>(std::popcount(now_ + 1U) - 1); }

  // The position of the level in which something made at this step is centred.
  Horizon position_of(Stamp stamp) const {
    Horizon position = 0;
    while (position + 1U < count() && reaches_[position] < stamp) ++position;
    return position;
  }

  void enter(Stamp step) {
    now_ = step;
    unsigned level = step;
    for (std::size_t position = count(); position-- > 0; level &= level - 1) {
      reaches_[position] = static_cast<int>(level);
    }
  }

 private:
  Stamp now_ = 0;
  std::array<int, 256> reaches_{};
};

}  // namespace ffddb::ffd
