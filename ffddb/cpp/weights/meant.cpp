#include "weights/meant.hpp"

#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace ffddb::weights {
namespace {

constexpr int short_digits = 12;
constexpr int computed_digits = 15;
constexpr int most_ulps = 4;
constexpr double computed_product = 1e11;
constexpr double rounded_product = 1e8;
constexpr int mantissa_bits = 53;

// One word more than a length, to hold a length times a denominator.
using Product = std::array<std::uint64_t, 5>;

// The word that overflows is returned.
constexpr std::uint64_t multiply(Product& product, std::uint64_t factor) {
  Unsigned128 carry = 0;
  for (std::uint64_t& word : product) {
    carry += Unsigned128{word} * factor;
    word = static_cast<std::uint64_t>(carry);
    carry >>= 64;
  }
  return static_cast<std::uint64_t>(carry);
}

// The remainder is returned.
std::uint64_t divide(Product& product, std::uint64_t divisor) {
  std::uint64_t remainder = 0;
  for (auto word = product.rbegin(); word != product.rend(); ++word) {
    const Unsigned128 part = Unsigned128{remainder} << 64 | *word;
    *word = static_cast<std::uint64_t>(part / divisor);
    remainder = static_cast<std::uint64_t>(part - Unsigned128{*word} * divisor);
  }
  return remainder;
}

constexpr auto powers_of_ten = [] {
  std::array<Product, 96> powers{Product{1}};
  for (std::size_t index = 1; index < powers.size(); ++index) {
    powers[index] = powers[index - 1];
    multiply(powers[index], 10);
  }
  return powers;
}();

struct Decimal {
  Meant value;
  int digits;
};

Decimal shortest_decimal(double weight) {
  std::array<char, 32> text;
  const char* const end =
      std::to_chars(text.data(), text.data() + text.size(), weight, std::chars_format::scientific)
          .ptr;
  Decimal decimal{{0, 1, 0}, 0};
  const char* next = text.data();
  for (; *next != 'e'; ++next) {
    if (*next == '.') continue;
    decimal.value.numerator = decimal.value.numerator * 10 + (*next - '0');
    ++decimal.digits;
  }
  std::from_chars(next + (next[1] == '+' ? 2 : 1), end, decimal.value.exponent);
  decimal.value.exponent -= decimal.digits - 1;
  return decimal;
}

// A fraction p/q within `most_ulps` of the weight, with p·q at most `largest_product`. Any fraction
// that close is a convergent of the weight's continued fraction.
std::optional<Meant> nearby_fraction(double weight, double largest_product) {
  if (weight > 2 * largest_product || 2 * weight * largest_product < 1) return std::nullopt;
  int exponent = 0;
  const auto mantissa =
      static_cast<std::uint64_t>(std::ldexp(std::frexp(weight, &exponent), mantissa_bits));
  const Unsigned128 power = Unsigned128{1} << (mantissa_bits - exponent);
  // Euclid's algorithm on the weight or its reciprocal, whichever is at least 1. Then only the
  // first division needs 128 bits. Each remainder is its convergent's error in ulps, times q.
  const bool inverted = weight < 1;
  const Unsigned128 dividend = inverted ? power : mantissa;
  auto divisor = static_cast<std::uint64_t>(inverted ? mantissa : power);
  const auto first_term = static_cast<std::uint64_t>(dividend / divisor);
  auto remainder = static_cast<std::uint64_t>(dividend - Unsigned128{first_term} * divisor);
  double above = static_cast<double>(first_term);
  double below = 1;
  double former_above = 1;
  double former_below = 0;
  while (above * below <= largest_product) {
    const auto [numerator, denominator] =
        inverted ? std::pair(below, above) : std::pair(above, below);
    if (static_cast<double>(remainder) <= most_ulps * denominator) {
      return Meant{static_cast<std::int64_t>(numerator), static_cast<std::int64_t>(denominator), 0};
    }
    const auto term = static_cast<double>(divisor / remainder);
    divisor = std::exchange(remainder, divisor % remainder);
    former_above = std::exchange(above, term * above + former_above);
    former_below = std::exchange(below, term * below + former_below);
  }
  return std::nullopt;
}

// A decimal of `short_digits` whose float is within `most_ulps` of the weight.
std::optional<Meant> nearby_decimal(double weight, const Decimal& shortest) {
  const int dropped = shortest.digits - short_digits;
  const auto power = static_cast<std::int64_t>(powers_of_ten[static_cast<std::size_t>(dropped)][0]);
  const Meant rounded{(shortest.value.numerator + power / 2) / power, 1,
                      shortest.value.exponent + dropped};
  // Parsing is slow, and five ulps are less than a part in 2^49.
  const std::int64_t distance = std::abs(rounded.numerator * power - shortest.value.numerator);
  if (distance > shortest.value.numerator >> 49) return std::nullopt;
  const std::string text =
      std::to_string(rounded.numerator) + 'e' + std::to_string(rounded.exponent);
  const double ulp = std::ldexp(1.0, std::ilogb(weight) + 1 - mantissa_bits);
  if (std::abs(std::strtod(text.c_str(), nullptr) - weight) > most_ulps * ulp) return std::nullopt;
  return rounded;
}

}  // namespace

Meant meant(double weight) {
  if (weight == 0) return {0, 1, 0};
  if (weight < 0 || !std::isnormal(weight)) throw std::invalid_argument("a weight is out of range");
  const Decimal shortest = shortest_decimal(weight);
  if (shortest.digits <= short_digits || shortest.value.exponent >= 0) return shortest.value;
  if (shortest.digits < computed_digits) {
    const std::optional<Meant> fraction = nearby_fraction(weight, rounded_product);
    const bool rounds_to_it = fraction && static_cast<double>(fraction->numerator) /
                                                  static_cast<double>(fraction->denominator) ==
                                              weight;
    return rounds_to_it ? *fraction : shortest.value;
  }
  if (const std::optional<Meant> fraction = nearby_fraction(weight, computed_product)) {
    return *fraction;
  }
  return nearby_decimal(weight, shortest).value_or(shortest.value);
}

WideLength wide_length(double weight, bool reciprocal, int exponent) {
  if (weight == 0) return 0;
  Meant value = meant(weight);
  if (reciprocal) value = {value.denominator, value.numerator, -value.exponent};
  const auto divisor = static_cast<std::uint64_t>(value.denominator);
  Product product = powers_of_ten.at(static_cast<std::size_t>(value.exponent + exponent));
  const std::uint64_t overflow = multiply(product, static_cast<std::uint64_t>(value.numerator));
  const bool rounds_up = divisor != 1 && 2 * divide(product, divisor) >= divisor;
  if (overflow != 0 || product[4] != 0) throw std::out_of_range("a length is out of range");
  return WideLength({product[0], product[1], product[2], product[3]}) + WideLength(rounds_up);
}

}  // namespace ffddb::weights
