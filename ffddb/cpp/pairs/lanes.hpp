// Brandes's algorithm from 16 sources at once, on a graph whose arcs all have the same length.
//
// Each source has a lane of a vector. Nearby sources reach most vertices at the same few levels, so
// one pass over a vertex's arcs at a level serves many lanes (Then, Günnemann, Kemper and Neumann,
// 2017). The vector instructions are chosen at run time, and change no bit of the result.
#pragma once

#include <array>
#include <optional>

#include "pairs/sums.hpp"

namespace ffddb::pairs {

inline constexpr std::size_t lane_count = 16;

// The arcs of a graph in CSR form, without their lengths.
struct Adjacency {
  std::span<const std::size_t> starts;
  std::span<const Vertex> heads;
  std::span<const ArcId> ids;
};

// Weights that are all small multiples of one power of two, so that doubles hold their products.
struct SmallWeights {
  std::vector<double> multiples;
  double total = 0;
  int exponent = 0;

  static std::optional<SmallWeights> of(std::span<const std::uint64_t> weights);
};

// Splits the sources into batches of at most `lane_count` that are close to each other.
std::vector<std::vector<Vertex>> nearby_batches(const Adjacency& graph,
                                                std::span<const Vertex> sources);

class alignas(cache_line) LaneSearch {
 public:
  enum class Instructions { portable, avx2, avx512 };
  static Instructions best_instructions();

  explicit LaneSearch(Instructions instructions = best_instructions())
      : instructions_(instructions) {}

  struct Problem {
    Adjacency graph;
    const SmallWeights& source_weights;
    const SmallWeights& target_weights;
    std::size_t most_levels;
  };

  // Adds the paths from these sources to the sums. Returns false, and adds nothing, if there are
  // too many paths for the lanes' precision or too many vertices for their memory.
  bool add_sources(const Problem& problem, std::span<const Vertex> sources, Sums& sums);

 private:
  using Mask = std::uint16_t;

  struct alignas(cache_line) Lanes : std::array<double, lane_count> {};

  // A vertex at one level, and the lanes whose search reaches it there.
  struct Visit {
    Vertex vertex;
    Mask lanes;
    std::uint32_t arcs_end;
  };

  struct Arc {
    std::uint32_t head_visit;
    ArcId id;
  };

  // A flow for each lane as the sum of two doubles. `coarse` is a multiple of the batch's grid, so
  // that its sums and products are exact. Only the much smaller `fine` is ever rounded.
  struct SplitFlow {
    Lanes coarse;
    Lanes fine;
  };

  // `run` is compiled once for each of these instruction sets.
  bool run(const Problem& problem, std::span<const Vertex> sources, Sums& sums);
  bool run_avx512(const Problem& problem, std::span<const Vertex> sources, Sums& sums);
  bool run_avx2(const Problem& problem, std::span<const Vertex> sources, Sums& sums);

  bool count_paths(const Problem& problem, std::span<const Vertex> sources, double most_mean_paths);
  void add_flow(const Problem& problem, std::span<const Vertex> sources, int grid_exponent,
                Sums& sums);

  Instructions instructions_;

  // By vertex: the lanes that have reached it, and its latest visit.
  std::vector<Mask> seen_;
  std::vector<std::uint32_t> latest_visits_;

  // By visit, in order of level.
  std::vector<Visit> visits_;
  std::vector<Lanes> paths_;
  std::vector<SplitFlow> flows_;
  // Grouped by the visit of their tail.
  std::vector<Arc> arcs_;
};

}  // namespace ffddb::pairs
