// The rational number that a float stands for. `ffddb/_model/meant.py` states the rule, and a test
// holds the two to the same answers.
#pragma once

#include "common/length.hpp"

namespace ffddb::weights {

// numerator / denominator × 10^exponent. It need not be in lowest terms.
struct Meant {
  std::int64_t numerator;
  std::int64_t denominator;
  std::int64_t exponent;
};

// The weight must be zero, or positive and normal.
Meant meant(double weight);

// The nearest whole number to the weight, or to its reciprocal, times 10^exponent. Zero stays zero.
WideLength wide_length(double weight, bool reciprocal, int exponent);

}  // namespace ffddb::weights
