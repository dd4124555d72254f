// A number of shortest paths (σ) of any size, to 64 significant bits.
#pragma once

#include <bit>
#include <utility>

#include "common/types.hpp"

namespace ffddb::pairs {

// An amount of the pairs' weight that moves along shortest paths, in fixed point.
using Flow = Unsigned128;

// A double would leave errors of a part in 10^16, which show when a score falls from millions to
// almost nothing. Every operation rounds to nearest, so that errors do not add up along a path.
class RoundedCount {
 public:
  RoundedCount() = default;
  explicit RoundedCount(std::uint64_t count) {
    if (count != 0) *this = rounded(count, 0);
  }

  bool operator==(const RoundedCount&) const = default;

  RoundedCount operator+(RoundedCount other) const {
    if (mantissa_ == 0) return other;
    if (other.mantissa_ == 0) return *this;
    RoundedCount larger = *this;
    if (other.exponent_ > larger.exponent_) std::swap(larger, other);
    const std::int64_t gap = larger.exponent_ - other.exponent_;
    if (gap > 64) return larger;
    return rounded((Flow{larger.mantissa_} << 63) + (Flow{other.mantissa_} << 63 >> gap),
                   larger.exponent_ - 63);
  }

  // Neither count may be zero.
  RoundedCount operator*(RoundedCount other) const {
    return rounded(Flow{mantissa_} * other.mantissa_ / 2, exponent_ + other.exponent_ + 1);
  }

  // Returns flow × this / whole. This count must not be greater than the whole, nor zero.
  Flow share_of(Flow flow, RoundedCount whole) const {
    if (*this == whole) return flow;
    const bool doubled = mantissa_ < whole.mantissa_;
    const Flow quotient =
        ((Flow{mantissa_} << (63 + doubled)) + whole.mantissa_ / 2) / whole.mantissa_;
    const auto ratio = static_cast<std::uint64_t>(quotient - (quotient >> 64));
    const std::int64_t shift = whole.exponent_ - exponent_ + doubled - 1;
    if (shift >= 128) return 0;
    const Flow product =
        (flow >> 64) * ratio + (Flow{static_cast<std::uint64_t>(flow)} * ratio >> 64);
    return product >> shift;
  }

 private:
  // The count value × 2^exponent. The value must not be zero, nor so large that rounding overflows.
  static RoundedCount rounded(Flow value, std::int64_t exponent) {
    const auto high = static_cast<std::uint64_t>(value >> 64);
    RoundedCount count;
    if (high == 0) {
      const int shift = std::countl_zero(static_cast<std::uint64_t>(value));
      count.mantissa_ = static_cast<std::uint64_t>(value) << shift;
      count.exponent_ = exponent - shift;
      return count;
    }
    const int shift = 64 - std::countl_zero(high);
    // Ties go to the even mantissa: adding two counts of the same size makes one half of the time.
    const Flow half = (Flow{1} << (shift - 1)) - 1 + (value >> shift & 1);
    const Flow mantissa = (value + half) >> shift;
    const auto carry = static_cast<int>(mantissa >> 64);
    count.mantissa_ = static_cast<std::uint64_t>(mantissa >> carry);
    count.exponent_ = exponent + shift + carry;
    return count;
  }

  // The count is mantissa × 2^exponent. Unless it is zero, the top bit of the mantissa is set.
  std::uint64_t mantissa_ = 0;
  std::int64_t exponent_ = 0;
};

}  // namespace ffddb::pairs
