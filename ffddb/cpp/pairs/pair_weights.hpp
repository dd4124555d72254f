// Which pairs count, and how much: pair (s, t) weighs a(s) × b(t).
#pragma once

#include "common/search.hpp"
#include "pairs/rounded_count.hpp"

namespace ffddb::pairs {

// Each vector has a value for every slot.
struct Selection {
  std::vector<double> source_weights;
  std::vector<double> target_weights;
  std::vector<std::uint8_t> terminals;

  // Every pair counts once.
  static Selection of_all(std::size_t slots) {
    return {std::vector(slots, 1.0), std::vector(slots, 1.0), std::vector<std::uint8_t>(slots)};
  }
};

// The weights as integers, scaled so that all pairs together weigh just under 2^126. Every sum then
// fits in 128 bits, with as many bits after the point as possible.
class PairWeights {
 public:
  explicit PairWeights(const Selection& selection);

  std::span<const std::uint64_t> of_sources() const { return sources_.weights; }
  std::span<const std::uint64_t> of_targets() const { return targets_.weights; }
  Terminals terminals() const { return terminals_; }

  // Whether (s, t) always weighs the same as (t, s).
  bool symmetric() const { return symmetric_; }

  // A weight of 1 is 2^fraction_bits.
  int fraction_bits() const { return sources_.fraction_bits + targets_.fraction_bits; }

  // Whether sums made with the former weights can be updated with these. They cannot if the same
  // weight is now rounded differently, or if their errors could show beside a lighter pair.
  bool can_follow(const PairWeights& former) const;

  // Rounding errors grow with the number of searches, so the sums must be computed again after this
  // many. It is 256 loads' worth, so that adds less than one percent to the time.
  std::size_t most_searches() const {
    return 256 * (static_cast<std::size_t>(sources_.count) + 64);
  }

  // Below this many paths, a pair's weight can be divided among them with no visible remainder.
  // A small DAG, as within a cutoff, has few pairs, and so each of them may lose more.
  std::uint64_t exact_count_limit(const Dag& dag) const {
    const double pairs =
        std::min(static_cast<double>(dag.order.size()), std::max(sources_.count, targets_.count));
    return static_cast<std::uint64_t>(std::clamp(loss_per_search_ / pairs, 2.0, 0x1p31));
  }

  // Converts a sum. One that rounding errors alone could explain is exactly 0.
  double as_score(Flow sum) const {
    const double value = to_double(sum);
    return value > noise_ ? value * unit_ : 0;
  }

 private:
  // The weights of the sources or of the targets, in fixed point.
  struct Scaled {
    explicit Scaled(std::span<const double> values);

    std::vector<std::uint64_t> weights;
    int fraction_bits = 0;
    bool rounded = false;
    // Of the weights that are not zero. If all are zero, these describe a single weight.
    double count = 1;
    double least = 0x1p62;
    double mean = 0x1p62;
  };

  Scaled sources_;
  Scaled targets_;
  std::vector<std::uint8_t> terminals_;
  bool symmetric_;
  double unit_;
  double noise_;
  double loss_per_search_;
};

}  // namespace ffddb::pairs
