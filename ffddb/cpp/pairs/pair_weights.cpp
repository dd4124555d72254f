#include "pairs/pair_weights.hpp"

#include <cmath>

namespace ffddb::pairs {
namespace {

// The weights of the sources or of the targets, in fixed point.
struct Scaled {
  std::vector<std::uint64_t> weights;
  int fraction_bits = 0;
  // Of the weights that are not zero. If all are zero, these describe a single weight.
  double count = 1;
  double least = 0x1p62;
  double mean = 0x1p62;
};

Scaled scale(std::span<const double> weights) {
  double total = 0;
  for (const double weight : weights) {
    if (!(weight >= 0 && weight < 1e100)) throw std::invalid_argument("a weight is out of range");
    total += weight;
  }
  Scaled scaled{std::vector<std::uint64_t>(weights.size())};
  if (total < 1e-100) return scaled;
  int exponent = 0;
  // The margin covers the rounding of the total and of each weight.
  std::frexp(total * (1 + 0x1p-20), &exponent);
  scaled.fraction_bits = 63 - exponent;
  const double factor = std::ldexp(1, scaled.fraction_bits);
  scaled.count = 0;
  scaled.least = 0x1p63;
  for (std::size_t vertex = 0; vertex < weights.size(); ++vertex) {
    if (weights[vertex] == 0) continue;
    const double weight = std::max(1.0, weights[vertex] * factor);
    scaled.weights[vertex] = static_cast<std::uint64_t>(weight);
    scaled.least = std::min(scaled.least, weight);
    ++scaled.count;
  }
  scaled.mean = total * factor / scaled.count;
  return scaled;
}

}  // namespace

PairWeights::PairWeights(const Selection& selection) {
  Scaled sources = scale(selection.source_weights);
  Scaled targets = scale(selection.target_weights);
  sources_ = std::move(sources.weights);
  targets_ = std::move(targets.weights);
  if (std::ranges::any_of(selection.terminals, std::identity{})) terminals_ = selection.terminals;
  symmetric_ = sources_ == targets_;
  fraction_bits_ = sources.fraction_bits + targets.fraction_bits;
  unit_ = std::ldexp(1, -fraction_bits_);

  // Dividing a pair's weight among σ paths loses less than σ units. Over all pairs, that must stay
  // far below the noise level.
  const double lightest_pair = sources.least * targets.least;
  const double limit = lightest_pair * 0x1p-44 / (sources.count * targets.count);
  exact_count_limit_ = static_cast<std::uint64_t>(std::clamp(limit, 2.0, 0x1p31));
  noise_ = 0x1p-34 * std::max(lightest_pair, std::min(sources.mean * targets.mean, 1 / unit_));
}

}  // namespace ffddb::pairs
