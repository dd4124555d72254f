// Vectors with one lane for each source of a batch, for each set of instructions.
//
// Everything here is inlined, and so is compiled for the instructions that its caller may use.
#pragma once

#include <array>
#include <bit>
#include <cstring>

#include "lanes/batches.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace ffddb::lanes {

// One bit for each lane.
using Mask = std::uint16_t;

template <class Visit>
[[gnu::always_inline]] inline void for_each_lane(Mask lanes, Visit&& visit) {
  for (unsigned rest = lanes; rest != 0; rest &= rest - 1) {
    visit(static_cast<std::size_t>(std::countr_zero(rest)));
  }
}

inline constexpr auto bits_of_byte = [] {
  std::array<std::array<double, 8>, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    for (std::size_t bit = 0; bit < 8; ++bit) {
      table[byte][bit] = static_cast<double>(byte >> bit & 1);
    }
  }
  return table;
}();

// A set of instructions has the type of its registers. It adds up a register by adding the upper
// half to the lower until one value is left, so that every set rounds in the same way.
struct Portable {
  using Register = double __attribute__((vector_size(16)));

  static double sum(const Register& values) { return values[0] + values[1]; }
  static int at_most(const Register& left, const Register& right) {
    const auto all_ones = left <= right;
    return static_cast<int>((all_ones[0] & 1) | (all_ones[1] & 2));
  }
};

#ifdef __x86_64__
struct Avx2 {
  using Register = double __attribute__((vector_size(32)));

  [[gnu::target("avx2")]] static double sum(const Register& values) {
    return Portable::sum(_mm256_castpd256_pd128(values) + _mm256_extractf128_pd(values, 1));
  }
  [[gnu::target("avx2")]] static int at_most(const Register& left, const Register& right) {
    return _mm256_movemask_pd(_mm256_cmp_pd(left, right, _CMP_LE_OQ));
  }
};

struct Avx512 {
  using Register = double __attribute__((vector_size(64)));

  [[gnu::target("avx512f")]] static double sum(const Register& values) {
    return Avx2::sum(Avx2::Register{values[0], values[1], values[2], values[3]} +
                     Avx2::Register{values[4], values[5], values[6], values[7]});
  }
  [[gnu::target("avx512f")]] static int at_most(const Register& left, const Register& right) {
    return _mm512_cmp_pd_mask(left, right, _CMP_LE_OQ);
  }
};
#endif

template <class Instructions>
class alignas(cache_line) Vector {
 public:
  // The same value in every lane.
  [[gnu::always_inline]] Vector(double value = 0) {
    for (Register& part : parts_) part = value - Register{};
  }

  // 1 in the lanes of the mask, and 0 in the others.
  [[gnu::always_inline]] static Vector bits_of(Mask mask) {
    Vector bits;
    for (std::size_t part = 0; part < part_count; ++part) {
      const std::size_t lane = part * width;
      std::memcpy(&bits.parts_[part], &bits_of_byte[mask >> lane / 8 * 8 & 255][lane % 8],
                  sizeof(Register));
    }
    return bits;
  }

  void prefetch_lanes() const {
    for (std::size_t offset = 0; offset < sizeof(Vector); offset += cache_line) {
      prefetch(reinterpret_cast<const std::byte*>(this) + offset);
    }
  }

  double get(std::size_t lane) const { return parts_[lane / width][lane % width]; }
  void set(std::size_t lane, double value) { parts_[lane / width][lane % width] = value; }

  [[gnu::always_inline]] friend Vector operator+(const Vector& left, const Vector& right) {
    return combine(left, right, [](Register& one, const Register& other) { one += other; });
  }
  [[gnu::always_inline]] friend Vector operator-(const Vector& left, const Vector& right) {
    return combine(left, right, [](Register& one, const Register& other) { one -= other; });
  }
  [[gnu::always_inline]] friend Vector operator*(const Vector& left, const Vector& right) {
    return combine(left, right, [](Register& one, const Register& other) { one *= other; });
  }
  [[gnu::always_inline]] friend Vector operator/(const Vector& left, const Vector& right) {
    return combine(left, right, [](Register& one, const Register& other) { one /= other; });
  }
  [[gnu::always_inline]] friend Vector least(const Vector& left, const Vector& right) {
    return combine(left, right,
                   [](Register& one, const Register& other) { one = one < other ? one : other; });
  }
  [[gnu::always_inline]] void operator+=(const Vector& other) { *this = *this + other; }

  // The lanes in which this is at most the other.
  [[gnu::always_inline]] Mask at_most(const Vector& other) const {
    int mask = 0;
    for (std::size_t part = 0; part < part_count; ++part) {
      mask |= Instructions::at_most(parts_[part], other.parts_[part]) << part * width;
    }
    return static_cast<Mask>(mask);
  }

  [[gnu::always_inline]] double sum() const {
    Vector sums = *this;
    for (std::size_t half = part_count / 2; half != 0; half /= 2) {
      for (std::size_t part = 0; part < half; ++part) sums.parts_[part] += sums.parts_[part + half];
    }
    return Instructions::sum(sums.parts_[0]);
  }

 private:
  using Register = typename Instructions::Register;
  static constexpr std::size_t width = sizeof(Register) / sizeof(double);
  static constexpr std::size_t part_count = lane_count / width;

  template <class Operation>
  [[gnu::always_inline]] static Vector combine(const Vector& left, const Vector& right,
                                               Operation operation) {
    Vector result;
    for (std::size_t part = 0; part < part_count; ++part) {
      result.parts_[part] = left.parts_[part];
      operation(result.parts_[part], right.parts_[part]);
    }
    return result;
  }

  Register parts_[part_count];
};

}  // namespace ffddb::lanes
