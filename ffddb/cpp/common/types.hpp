// The types and errors that every part of the core shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "common/length.hpp"

namespace ffddb {

using Vertex = std::uint32_t;

// Arcs are numbered from 1, so that zeroed memory holds no arc.
using ArcId = std::uint32_t;
inline constexpr ArcId no_arc = 0;

// In a step, length 0 removes the arc.
template <class Distance>
struct BasicArc {
  Vertex tail;
  Vertex head;
  Distance length;
};
using WeightedArc = BasicArc<Length>;

// A view of the caller's arcs, as three parallel arrays.
template <class Distance>
struct BasicArcColumns {
  std::span<const std::int32_t> tails;
  std::span<const std::int32_t> heads;
  std::span<const Distance> lengths;

  std::size_t size() const { return tails.size(); }

  BasicArc<Distance> operator[](std::size_t index) const {
    return {static_cast<Vertex>(tails[index]), static_cast<Vertex>(heads[index]), lengths[index]};
  }

  void check(std::size_t slots, Distance shortest) const {
    if (heads.size() != size() || lengths.size() != size()) {
      throw std::invalid_argument("the columns of arcs differ in length");
    }
    for (std::size_t index = 0; index < size(); ++index) {
      const auto [tail, head, length] = (*this)[index];
      // A length within the tolerance would tie with no arc at all.
      const bool too_short =
          length == 0 ? shortest != 0 : length <= tolerance<Distance> + tolerance<Distance>;
      if (tail >= slots || head >= slots || tail == head || too_short ||
          length >= infinite<Distance>) {
        throw std::invalid_argument("an arc is out of range");
      }
    }
  }
};
using ArcColumns = BasicArcColumns<Length>;

// By vertex, whether paths may only start or end at it. An empty span means that no vertex is one.
using Terminals = std::span<const std::uint8_t>;

inline bool is_terminal(Terminals terminals, Vertex vertex) {
  return !terminals.empty() && terminals[vertex] != 0;
}

// Thrown when a checkpoint, or a state restored from one, breaks an invariant.
struct Damaged : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void check_invariant(bool condition, const char* message) {
  if (!condition) [[unlikely]] {
    throw Damaged(message);
  }
}

// Appends one vector to another, and empties the first.
template <class Value>
void move_all(std::vector<Value>& from, std::vector<Value>& to) {
  to.insert(to.end(), from.begin(), from.end());
  from.clear();
}

// Reads the bits as a signed number. This is several times faster than a cast, and may round twice.
inline double to_double(Unsigned128 bits) {
  const auto high = static_cast<std::int64_t>(bits >> 64);
  const auto low = static_cast<std::int64_t>(static_cast<std::uint64_t>(bits) >> 1);
  return static_cast<double>(high) * 0x1p64 + static_cast<double>(low) * 2;
}

// Asks for a cache line that will soon be needed.
inline void prefetch(const void* address) {
  if (address == nullptr) return;
  __builtin_prefetch(address);
  // Without this, GCC sees no effect in a function that only prefetches, and removes its calls.
  asm volatile("");
}

// The same for a line that will be written. Another core may hold it, and would otherwise have to
// be asked for it twice.
inline void prefetch_to_write(const void* address) {
#ifdef __x86_64__
  asm volatile("prefetchw %a0" : : "p"(address));
#else
  __builtin_prefetch(address, 1);
  asm volatile("");
#endif
}

// Keeps what different threads write on different cache lines.
inline constexpr std::size_t cache_line = 64;

}  // namespace ffddb
