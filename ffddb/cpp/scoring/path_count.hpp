// The number of shortest paths (σ) in eight bytes, however large.
#pragma once

#include <bit>
#include <cmath>

#include "common/types.hpp"

namespace ffddb {

// A plain double below 2^1000. Past that the sign bit is set, and the rest is a 22-bit exponent
// and a 41-bit mantissa. All bits zero means a count of zero.
class PathCount {
 public:
  PathCount() = default;
  static PathCount one() { return of_plain(1); }

  bool operator==(const PathCount&) const = default;
  bool none() const { return bits_ == 0; }

  // Whether the sums that gave it were exact, and so the same in any order.
  bool exact() const { return bits_ < std::bit_cast<std::uint64_t>(0x1p53); }

  PathCount& operator+=(PathCount other) {
    if (!either_is_huge(other) && plain() + other.plain() < 0x1p1000) [[likely]] {
      return *this = of_plain(plain() + other.plain());
    }
    return *this = huge_sum(other);
  }

  // In both forms, comparing the bits compares the counts.
  bool operator<(PathCount other) const { return bits_ < other.bits_; }

  double divided_by(PathCount other) const {
    if (!either_is_huge(other)) [[likely]] {
      return plain() / other.plain();
    }
    return huge_quotient(other);
  }

 private:
  static constexpr int mantissa_bits = 41;
  static constexpr int exponent_limit = 1 << 22;
  static constexpr std::uint64_t huge_flag = std::uint64_t{1} << 63;
  static constexpr std::uint64_t leading_one = std::uint64_t{1} << mantissa_bits;

  // fraction × 2^exponent, with the fraction in [0.5, 1) or 0.
  struct Split {
    double fraction;
    int exponent;
  };

  explicit PathCount(std::uint64_t bits) : bits_(bits) {}
  static PathCount of_plain(double value) { return PathCount(std::bit_cast<std::uint64_t>(value)); }

  [[gnu::cold]] PathCount huge_sum(PathCount other) const {
    const Split left = split();
    const Split right = other.split();
    const int exponent = std::max(left.exponent, right.exponent);
    return of_huge(std::ldexp(left.fraction, left.exponent - exponent) +
                       std::ldexp(right.fraction, right.exponent - exponent),
                   exponent);
  }

  [[gnu::cold]] double huge_quotient(PathCount other) const {
    const Split left = split();
    const Split right = other.split();
    return std::ldexp(left.fraction / right.fraction, left.exponent - right.exponent);
  }

  static PathCount of_huge(double value, int exponent) {
    int carry = 0;
    const double fraction = std::frexp(value, &carry);
    if (exponent + carry + 1 >= exponent_limit) {
      throw std::overflow_error("a pair has more than 2^4,000,000 shortest paths");
    }
    // A mantissa that rounds up to 2 carries into the exponent, as it should.
    const auto mantissa = static_cast<std::uint64_t>(std::llround(fraction * 2 * leading_one));
    return PathCount(huge_flag + (static_cast<std::uint64_t>(exponent + carry) << mantissa_bits) +
                     (mantissa - leading_one));
  }

  bool either_is_huge(PathCount other) const { return ((bits_ | other.bits_) & huge_flag) != 0; }
  double plain() const { return std::bit_cast<double>(bits_); }

  Split split() const {
    Split parts{};
    if ((bits_ & huge_flag) == 0) {
      parts.fraction = std::frexp(plain(), &parts.exponent);
    } else {
      parts.fraction = static_cast<double>(leading_one + bits_ % leading_one) / (2 * leading_one);
      parts.exponent = static_cast<int>((bits_ - huge_flag) >> mantissa_bits);
    }
    return parts;
  }

  std::uint64_t bits_ = 0;
};

}  // namespace ffddb
