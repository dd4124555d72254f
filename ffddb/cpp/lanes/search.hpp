// Brandes's algorithm from 16 sources at once, each in a lane of a vector.
//
// The vector instructions are chosen at run time, and change no bit of the result.
#pragma once

#include <memory>
#include <optional>

#include "lanes/batches.hpp"
#include "pairs/sums.hpp"

namespace ffddb::lanes {

// Weights that are all small multiples of one power of two, so that doubles hold their products.
struct SmallWeights {
  std::vector<double> multiples;
  double total = 0;
  int exponent = 0;

  static std::optional<SmallWeights> of(std::span<const std::uint64_t> weights);
};

// Whether doubles hold every distance within the radius exactly, as the lanes require.
bool has_exact_distances(const CsrGraph& graph, Length radius);

struct Problem {
  const CsrGraph& graph;
  const SmallWeights& source_weights;
  const SmallWeights& target_weights;
  Length radius;
};

enum class InstructionSet { portable, avx2, avx512 };
InstructionSet best_instruction_set();

class LaneSearch {
 public:
  static std::unique_ptr<LaneSearch> make(InstructionSet instructions = best_instruction_set());
  virtual ~LaneSearch() = default;

  // Adds the paths from these sources to the sums. Returns false, and adds nothing, if there are
  // too many paths for the lanes' precision, or the search would be too large or too slow.
  virtual bool add_sources(const Problem& problem, std::span<const Vertex> sources,
                           pairs::Sums& sums) = 0;

  // Finds only the distances, up to a radius for each source. It may also return false.
  virtual bool find_distances(const CsrGraph& graph, std::span<const Vertex> sources,
                              std::span<const Length> radii, ReachedByLane& reached) = 0;
};

}  // namespace ffddb::lanes
