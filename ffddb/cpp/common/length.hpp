// The two integer types of lengths. Code that works with either calls its type `Distance`.
#pragma once

#include <array>
#include <cstdint>

namespace ffddb {

__extension__ using Unsigned128 = unsigned __int128;

using Length = std::uint64_t;

// A 256-bit length, for weights that are not all whole numbers of one 63-bit unit.
class WideLength {
 public:
  // The least significant word comes first.
  using Words = std::array<std::uint64_t, 4>;

  constexpr WideLength(std::uint64_t value = 0) : words_{value, 0, 0, 0} {}
  constexpr explicit WideLength(const Words& words) : words_(words) {}

  const Words& words() const { return words_; }

  friend constexpr WideLength operator+(const WideLength& left, const WideLength& right) {
    const Unsigned128 low = left.half(0) + right.half(0);
    return of_halves(low, left.half(1) + right.half(1) + (low < left.half(0)));
  }
  friend constexpr WideLength operator-(const WideLength& left, const WideLength& right) {
    return of_halves(left.half(0) - right.half(0),
                     left.half(1) - right.half(1) - (left.half(0) < right.half(0)));
  }

  friend constexpr bool operator==(const WideLength& left, const WideLength& right) {
    return left.half(1) == right.half(1) && left.half(0) == right.half(0);
  }
  friend constexpr bool operator<(const WideLength& left, const WideLength& right) {
    // One subtraction with a borrow and no branch. No length is close enough to 2^256 to overflow.
    return left.half(1) < right.half(1) + (left.half(0) < right.half(0));
  }
  friend constexpr bool operator>(const WideLength& left, const WideLength& right) {
    return right < left;
  }
  friend constexpr bool operator<=(const WideLength& left, const WideLength& right) {
    return !(right < left);
  }
  friend constexpr bool operator>=(const WideLength& left, const WideLength& right) {
    return !(left < right);
  }

 private:
  constexpr Unsigned128 half(std::size_t index) const {
    return Unsigned128{words_[2 * index + 1]} << 64 | words_[2 * index];
  }
  static constexpr WideLength of_halves(Unsigned128 low, Unsigned128 high) {
    return WideLength(Words{static_cast<std::uint64_t>(low), static_cast<std::uint64_t>(low >> 64),
                            static_cast<std::uint64_t>(high),
                            static_cast<std::uint64_t>(high >> 64)});
  }

  Words words_;
};

// Longer than any path, but small enough that adding two lengths cannot overflow.
template <class Distance>
inline constexpr Distance infinite = (Length{1} << 63) - 1;
template <>
inline constexpr WideLength infinite<WideLength>{WideLength::Words{0, 0, 0, Length{1} << 61}};

inline constexpr Length unreachable = infinite<Length>;

// Not less than any key of a heap.
template <class Distance>
inline constexpr Distance greatest = ~Length{0};
template <>
inline constexpr WideLength greatest<WideLength>{WideLength::Words{0, 0, 0, Length{1} << 63}};

// Two path lengths are equal if they differ by no more than this. A wide length may have been
// rounded by half a unit, as 1/3 is, and this covers the rounding of two paths of 2^24 arcs.
template <class Distance>
inline constexpr Distance tolerance = 0;
template <>
inline constexpr WideLength tolerance<WideLength>{Length{1} << 24};

// Whether the first path length is less than the second or equal to it, within the tolerance.
template <class Distance>
constexpr bool at_most(const Distance& left, const Distance& right) {
  return left <= right + tolerance<Distance>;
}

}  // namespace ffddb
