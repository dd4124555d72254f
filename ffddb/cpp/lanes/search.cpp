#include "lanes/search.hpp"

#include <cmath>
#include <numeric>

#include "lanes/dag.hpp"

namespace ffddb::lanes {
namespace {

using pairs::Flow;
using pairs::Sums;

// Far below 2^53, so that every count is exact.
constexpr double most_paths = 0x1p44;

// The fine part of a flow may be this share of it on average. Rounding it then loses a part in
// 2^63.
constexpr double most_fine_share = 0x1p-10;

// Converts doubles in the lanes' weights to the fixed point of the sums.
class Converter {
 public:
  Converter(int weight_exponent, int grid_exponent)
      : per_grid_(std::ldexp(1, -grid_exponent)), shift_(weight_exponent + grid_exponent) {}

  Flow operator()(double coarse, double fine = 0) const {
    const double steps = fine * per_grid_;
    const auto whole = static_cast<std::int64_t>(steps);
    const auto fraction = static_cast<std::int64_t>((steps - static_cast<double>(whole)) * 0x1p62);
    const auto total = static_cast<Flow>(static_cast<std::int64_t>(coarse * per_grid_) + whole);
    if (shift_ >= 62) return ((total << 62) + static_cast<Flow>(fraction)) << (shift_ - 62);
    return (total << shift_) + static_cast<Flow>(fraction >> (62 - shift_));
  }

 private:
  double per_grid_;
  int shift_;
};

template <class Instructions>
class SearchWith : public LaneSearch {
 protected:
  LaneDag<Instructions> dag_;

  [[gnu::always_inline]] bool run(const Problem& problem, std::span<const Vertex> sources,
                                  Sums& sums) {
    // The grid is as fine as lets the whole batch's flow be exact, with two bits to spare.
    double weight = 0;
    for (const Vertex source : sources) weight += problem.source_weights.multiples[source];
    const int grid_exponent = std::ilogb(weight * problem.target_weights.total) + 3 - 53;
    if (!dag_.search(problem.graph, sources, problem.radius) ||
        !has_few_paths(std::ldexp(most_fine_share, -grid_exponent))) {
      return false;
    }
    problem.graph.uniform ? add_flow<false>(problem, sources, grid_exponent, sums)
                          : add_flow<true>(problem, sources, grid_exponent, sums);
    return true;
  }

 private:
  using Vector = lanes::Vector<Instructions>;

  // A count that overflowed is infinite or not a number, and fails both tests.
  [[gnu::always_inline]] bool has_few_paths(double most_mean_paths) const {
    Vector paths;
    double pairs = 0;
    for (const Vector& counts : dag_.paths) paths += counts;
    for (const auto& visit : dag_.visits) pairs += std::popcount(visit.lanes);
    return paths.sum() <= most_paths && paths.sum() <= most_mean_paths * pairs;
  }

  // As in `Accumulator::add_by_path`, a visit's flow is what one path to it carries. It is the sum
  // of two doubles. The coarse part is a multiple of the batch's grid, so that its sums and
  // products are exact. Only the much smaller fine part is ever rounded.
  template <bool arcs_have_lanes>
  [[gnu::always_inline]] void add_flow(const Problem& problem, std::span<const Vertex> sources,
                                       int grid_exponent, Sums& sums) {
    const Converter to_sum(problem.source_weights.exponent + problem.target_weights.exponent,
                           grid_exponent);
    // Adding this and subtracting it again rounds a number to the grid.
    const Vector rounder = std::ldexp(0x1.8p52, grid_exponent);
    Vector source_weights;
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      source_weights.set(lane, problem.source_weights.multiples[sources[lane]]);
    }
    const bool with_edges = !sums.edges.empty();
    Vector reaches;
    // To save memory, a visit's coarse flow replaces its counts of paths once they have been used.
    std::vector<Vector>& coarse_flows = dag_.paths;
    fine_flows_.reserve(dag_.paths.capacity());
    if (fine_flows_.size() < dag_.visits.size()) fine_flows_.resize(dag_.visits.size());
    for (std::size_t visit = dag_.visits.size(); visit-- > 0;) {
      const std::size_t soon = visit - std::min<std::size_t>(visit, 12);
      dag_.paths[soon].prefetch_lanes();
      fine_flows_[soon].prefetch_lanes();
      prefetch(&sums.vertices[dag_.visits[soon].vertex]);
      const auto [vertex, lanes, arcs_end] = dag_.visits[visit];
      const std::size_t arcs_begin = visit == 0 ? 0 : dag_.visits[visit - 1].arcs_end;
      const Vector paths = dag_.paths[visit];
      Vector onward_coarse;
      Vector onward_fine;
      for (std::size_t arc = arcs_begin; arc < arcs_end; ++arc) {
        Vector coarse = coarse_flows[dag_.arcs[arc].head_visit];
        Vector fine = fine_flows_[dag_.arcs[arc].head_visit];
        if constexpr (arcs_have_lanes) {
          const Vector bits = Vector::bits_of(dag_.arc_lanes[arc]);
          coarse = coarse * bits;
          fine = fine * bits;
        }
        onward_coarse += coarse;
        onward_fine += fine;
        if (with_edges) {
          sums.edges[dag_.arcs[arc].id] += to_sum((paths * coarse).sum(), (paths * fine).sum());
        }
      }
      if (visit < sources.size()) continue;

      Sums::OfVertex& vertex_sums = sums.vertices[vertex];
      if (arcs_begin != arcs_end) {
        vertex_sums.betweenness +=
            to_sum((paths * onward_coarse).sum(), (paths * onward_fine).sum());
      }
      const Vector bits = Vector::bits_of(lanes);
      const Vector weights = bits * source_weights * problem.target_weights.multiples[vertex];
      vertex_sums.reached_by += to_sum(weights.sum());
      reaches += weights;
      const Vector reciprocals = 1 / (paths + (1 - bits));
      const Vector coarse = (weights * reciprocals + rounder) - rounder;
      coarse_flows[visit] = coarse + bits * onward_coarse;
      fine_flows_[visit] = (weights - coarse * paths) * reciprocals + bits * onward_fine;
    }
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      sums.vertices[sources[lane]].reaches += to_sum(reaches.get(lane));
    }
  }

  // By visit.
  std::vector<Vector> fine_flows_;
};

struct PortableSearch final : SearchWith<Portable> {
  [[gnu::flatten]] bool add_sources(const Problem& problem, std::span<const Vertex> sources,
                                    Sums& sums) override {
    return run(problem, sources, sums);
  }
  [[gnu::flatten]] bool find_distances(const CsrGraph& graph, std::span<const Vertex> sources,
                                       std::span<const Length> radii,
                                       ReachedByLane& reached) override {
    return dag_.find_distances(graph, sources, radii, reached);
  }
};

#ifdef __x86_64__
struct Avx2Search final : SearchWith<Avx2> {
  [[gnu::target("avx2,popcnt"), gnu::flatten]] bool add_sources(const Problem& problem,
                                                                std::span<const Vertex> sources,
                                                                Sums& sums) override {
    return run(problem, sources, sums);
  }
  [[gnu::target("avx2,popcnt"), gnu::flatten]] bool find_distances(
      const CsrGraph& graph, std::span<const Vertex> sources, std::span<const Length> radii,
      ReachedByLane& reached) override {
    return dag_.find_distances(graph, sources, radii, reached);
  }
};

struct Avx512Search final : SearchWith<Avx512> {
  [[gnu::target("avx512f,popcnt"), gnu::flatten]] bool add_sources(const Problem& problem,
                                                                   std::span<const Vertex> sources,
                                                                   Sums& sums) override {
    return run(problem, sources, sums);
  }
  [[gnu::target("avx512f,popcnt"), gnu::flatten]] bool find_distances(
      const CsrGraph& graph, std::span<const Vertex> sources, std::span<const Length> radii,
      ReachedByLane& reached) override {
    return dag_.find_distances(graph, sources, radii, reached);
  }
};
#endif

}  // namespace

std::optional<SmallWeights> SmallWeights::of(std::span<const std::uint64_t> weights) {
  const auto all_bits =
      std::reduce(weights.begin(), weights.end(), std::uint64_t{0}, std::bit_or{});
  if (all_bits == 0) return std::nullopt;
  SmallWeights small{.multiples = {}, .exponent = std::countr_zero(all_bits)};
  for (const std::uint64_t weight : weights) {
    small.multiples.push_back(static_cast<double>(weight >> small.exponent));
    small.total += small.multiples.back();
  }
  return small.total < 0x1p22 ? std::optional(std::move(small)) : std::nullopt;
}

bool has_exact_distances(const CsrGraph& graph, Length radius) {
  const auto add = [](double sum, Length length) { return sum + static_cast<double>(length); };
  return graph.uniform || radius < longest_distance ||
         std::accumulate(graph.lengths.begin(), graph.lengths.end(), 0.0, add) <
             static_cast<double>(longest_distance);
}

std::unique_ptr<LaneSearch> LaneSearch::make([[maybe_unused]] InstructionSet instructions) {
#ifdef __x86_64__
  if (instructions == InstructionSet::avx512) return std::make_unique<Avx512Search>();
  if (instructions == InstructionSet::avx2) return std::make_unique<Avx2Search>();
#endif
  return std::make_unique<PortableSearch>();
}

InstructionSet best_instruction_set() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return InstructionSet::avx512;
  if (__builtin_cpu_supports("avx2")) return InstructionSet::avx2;
#endif
  return InstructionSet::portable;
}

}  // namespace ffddb::lanes
