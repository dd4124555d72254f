// A number of shortest paths (σ) of any size, to about 120 significant bits.
#pragma once

#include <bit>
#include <utility>

#include "common/types.hpp"

namespace ffddb::pairs {

// An amount of the pairs' weight that moves along shortest paths, in fixed point.
using Flow = Unsigned128;

// A share of a flow must be as precise as the sums are. Otherwise its error would remain, and show,
// when a very large score falls to almost nothing.
class RoundedCount {
 public:
  RoundedCount() = default;
  explicit RoundedCount(std::uint64_t count) {
    if (count == 0) return;
    const int shift = 64 + std::countl_zero(count);
    mantissa_ = Unsigned128{count} << shift;
    exponent_ = -shift;
  }

  RoundedCount operator+(RoundedCount other) const {
    if (mantissa_ == 0) return other;
    if (other.mantissa_ == 0) return *this;
    RoundedCount larger = *this;
    if (other.exponent_ > larger.exponent_) std::swap(larger, other);
    const std::int64_t gap = larger.exponent_ - other.exponent_;
    if (gap >= 127) return larger;
    return normalized(larger.mantissa_ / 2 + (other.mantissa_ >> (gap + 1)), larger.exponent_ + 1);
  }

  // Neither count may be zero.
  RoundedCount operator*(RoundedCount other) const {
    return normalized(high_product(mantissa_, other.mantissa_), exponent_ + other.exponent_ + 128);
  }

  // The count must not be zero.
  RoundedCount reciprocal() const {
    // 2^254 / mantissa lies in (2^126, 2^127]. One division gives 62 bits of it, from below, and
    // one step of Newton's method doubles that.
    constexpr Unsigned128 least = Unsigned128{1} << 126;
    const auto estimate = static_cast<std::uint64_t>(2 * least / ((mantissa_ >> 64) + 1));
    const Unsigned128 first = Unsigned128{estimate} << 63;
    const auto shortfall = static_cast<std::uint64_t>((least - high_product(mantissa_, first)) / 4);
    const Unsigned128 second = first + (Unsigned128{estimate} * shortfall >> 61);
    return normalized(second, -254 - exponent_);
  }

  // Returns this ratio of a flow. A ratio that rounding took above 1 counts as 1.
  Flow of(Flow flow) const {
    const std::int64_t shift = -128 - exponent_;
    if (shift < 0) return flow;
    return shift < 128 ? high_product(flow, mantissa_) >> shift : 0;
  }

 private:
  // The upper half of the 256-bit product, too small by less than 3.
  static Unsigned128 high_product(Unsigned128 left, Unsigned128 right) {
    const auto low = [](Unsigned128 value) { return static_cast<std::uint64_t>(value); };
    return (left >> 64) * (right >> 64) + ((left >> 64) * low(right) >> 64) +
           (low(left) * (right >> 64) >> 64);
  }

  // The count value × 2^exponent. One of the top two bits of the value must be set.
  static RoundedCount normalized(Unsigned128 value, std::int64_t exponent) {
    const bool shifts = value >> 127 == 0;
    RoundedCount count;
    count.mantissa_ = shifts ? 2 * value : value;
    count.exponent_ = exponent - shifts;
    return count;
  }

  // The count is mantissa × 2^exponent. Unless it is zero, the top bit of the mantissa is set.
  Unsigned128 mantissa_ = 0;
  std::int64_t exponent_ = 0;
};

}  // namespace ffddb::pairs
