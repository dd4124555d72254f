#include "pairs/pair_weights.hpp"

#include <cmath>

namespace ffddb::pairs {

PairWeights::Scaled::Scaled(std::span<const double> values) : weights(values.size()) {
  double total = 0;
  for (const double value : values) {
    if (!(value == 0 || (value > 1e-100 && value < 1e100))) {
      throw std::invalid_argument("a weight is out of range");
    }
    total += value;
  }
  if (total == 0) return;
  int exponent = 0;
  // The margin covers the rounding of the total and of each weight.
  std::frexp(total * (1 + 0x1p-20), &exponent);
  fraction_bits = 63 - exponent;
  const double factor = std::ldexp(1, fraction_bits);
  count = 0;
  least = 0x1p63;
  for (std::size_t vertex = 0; vertex < values.size(); ++vertex) {
    if (values[vertex] == 0) continue;
    const double weight = std::max(1.0, values[vertex] * factor);
    weights[vertex] = static_cast<std::uint64_t>(weight);
    rounded |= static_cast<double>(weights[vertex]) != values[vertex] * factor;
    least = std::min(least, weight);
    ++count;
  }
  mean = total * factor / count;
}

PairWeights::PairWeights(const Selection& selection)
    : sources_(selection.source_weights),
      targets_(selection.target_weights),
      symmetric_(sources_.weights == targets_.weights),
      unit_(std::ldexp(1, -fraction_bits())) {
  if (std::ranges::any_of(selection.terminals, std::identity{})) terminals_ = selection.terminals;

  const double lightest_pair = sources_.least * targets_.least;
  noise_ = 0x1p-34 * std::max(lightest_pair, std::min(sources_.mean * targets_.mean, 1 / unit_));

  // Dividing a pair's weight among σ paths loses less than σ units. Over all the pairs that are met
  // before the sums are computed again, that must stay well below the noise floor.
  loss_per_search_ = 0x1p-36 * lightest_pair / static_cast<double>(most_searches());
}

bool PairWeights::can_follow(const PairWeights& former) const {
  const auto rounds_alike = [](const Scaled& one, const Scaled& other) {
    return one.fraction_bits == other.fraction_bits || !(one.rounded || other.rounded);
  };
  const auto lightest_pair = [](const PairWeights& weights) {
    return weights.sources_.least * weights.targets_.least * weights.unit_;
  };
  return rounds_alike(sources_, former.sources_) && rounds_alike(targets_, former.targets_) &&
         lightest_pair(*this) >= lightest_pair(former);
}

}  // namespace ffddb::pairs
