#include "pairs/lanes.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "common/for_each_if.hpp"

namespace ffddb::pairs {
namespace {

// A visit takes about 400 bytes.
constexpr std::size_t most_visits = 200'000;

// Far below 2^53, so that every count is exact.
constexpr double most_paths = 0x1p44;

// The fine part of a flow may be this share of it on average. Rounding it then loses a part in
// 2^63.
constexpr double most_fine_share = 0x1p-10;

using Vector = std::array<double, lane_count>;

// For each byte, its bits as 0 or 1.
constexpr auto bits_of_byte = [] {
  std::array<std::array<double, 8>, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    for (std::size_t bit = 0; bit < 8; ++bit)
      table[byte][bit] = static_cast<double>(byte >> bit & 1);
  }
  return table;
}();

[[gnu::always_inline]] inline Vector bits_of(std::uint16_t mask) {
  Vector bits;
  for (std::size_t lane = 0; lane < 8; ++lane) bits[lane] = bits_of_byte[mask & 255][lane];
  for (std::size_t lane = 0; lane < 8; ++lane) bits[8 + lane] = bits_of_byte[mask >> 8][lane];
  return bits;
}

// The order of the additions is fixed, whatever the width of the vector instructions.
[[gnu::always_inline]] inline double dot(const Vector& left, const Vector& right) {
  std::array<double, 8> eight;
  for (std::size_t lane = 0; lane < 8; ++lane) {
    eight[lane] = left[lane] * right[lane] + left[lane + 8] * right[lane + 8];
  }
  std::array<double, 4> four;
  for (std::size_t lane = 0; lane < 4; ++lane) four[lane] = eight[lane] + eight[lane + 4];
  return (four[0] + four[2]) + (four[1] + four[3]);
}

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

std::vector<std::vector<Vertex>> nearby_batches(const Adjacency& graph,
                                                std::span<const Vertex> sources) {
  // A batch stays short rather than take sources from farther than this many vertices away.
  constexpr std::size_t most_explored = 64 * lane_count;
  const std::size_t slots = graph.starts.size() - 1;
  std::vector<Vertex> seeds(sources.begin(), sources.end());
  std::ranges::stable_sort(seeds, std::greater{}, [&](Vertex vertex) {
    return graph.starts[vertex + 1] - graph.starts[vertex];
  });
  std::vector<bool> waiting(slots);
  for (const Vertex source : sources) waiting[source] = true;

  std::vector<std::vector<Vertex>> batches;
  std::vector<std::size_t> explored_for(slots);
  std::vector<Vertex> queue;
  for (const Vertex seed : seeds) {
    if (!waiting[seed]) continue;
    std::vector<Vertex>& batch = batches.emplace_back();
    queue.clear();
    const auto explore = [&](Vertex vertex) {
      if (std::exchange(explored_for[vertex], batches.size()) == batches.size()) return;
      queue.push_back(vertex);
      if (waiting[vertex]) batch.push_back(vertex);
      waiting[vertex] = false;
    };
    explore(seed);
    for (std::size_t next = 0; next < queue.size() && queue.size() < most_explored; ++next) {
      for (std::size_t index = graph.starts[queue[next]];
           index < graph.starts[queue[next] + 1] && batch.size() < lane_count; ++index) {
        explore(graph.heads[index]);
      }
    }
  }
  return batches;
}

[[gnu::always_inline]] inline bool LaneSearch::count_paths(const Problem& problem,
                                                           std::span<const Vertex> sources,
                                                           double most_mean_paths) {
  const Adjacency graph = problem.graph;
  Mask* const seen = seen_.data();
  for (std::size_t lane = 0; lane < sources.size(); ++lane) {
    seen[sources[lane]] = static_cast<Mask>(1 << lane);
    visits_.push_back({sources[lane], seen[sources[lane]], 0});
    paths_.emplace_back()[lane] = 1;
  }
  Vector all_paths{};
  double pairs = 0;
  for (std::size_t begin = 0, level = 0; begin < visits_.size(); ++level) {
    const std::size_t end = visits_.size();
    for (std::size_t visit = begin; visit < end; ++visit) {
      const Mask lanes = level < problem.most_levels ? visits_[visit].lanes : Mask{0};
      const Lanes paths = paths_[visit];
      const std::size_t start = graph.starts[visits_[visit].vertex];
      const std::size_t degree = lanes == 0 ? 0 : graph.starts[visits_[visit].vertex + 1] - start;
      const Vertex* const heads = graph.heads.data() + start;
      for_each_if(
          degree, [=](std::size_t index) { return (lanes & ~seen[heads[index]]) != 0; },
          [&](std::size_t index) {
            std::uint32_t& head_visit = latest_visits_[heads[index]];
            if (head_visit < end) {
              head_visit = static_cast<std::uint32_t>(visits_.size());
              visits_.push_back({heads[index], lanes, 0});
              paths_.push_back(paths);
            } else {
              visits_[head_visit].lanes |= lanes;
              Lanes& head_paths = paths_[head_visit];
              for (std::size_t lane = 0; lane < lane_count; ++lane) head_paths[lane] += paths[lane];
            }
            arcs_.push_back({head_visit, graph.ids[start + index]});
          });
      visits_[visit].arcs_end = static_cast<std::uint32_t>(arcs_.size());
      if (visits_.size() > most_visits) return false;
    }
    // The lanes that had reached a vertex before were added too, and are cleared only now.
    for (std::size_t visit = end; visit < visits_.size(); ++visit) {
      Mask& seen_lanes = seen[visits_[visit].vertex];
      const Mask lanes = visits_[visit].lanes &= static_cast<Mask>(~seen_lanes);
      seen_lanes |= lanes;
      pairs += std::popcount(lanes);
      const Vector bits = bits_of(lanes);
      Lanes& paths = paths_[visit];
      for (std::size_t lane = 0; lane < lane_count; ++lane) paths[lane] *= bits[lane];
      for (std::size_t lane = 0; lane < lane_count; ++lane) all_paths[lane] += paths[lane];
    }
    if (std::ranges::max(all_paths) > most_paths) return false;
    begin = end;
  }
  return std::reduce(all_paths.begin(), all_paths.end()) <= most_mean_paths * pairs;
}

// As in `Accumulator::add_by_path`, a visit's flow is what one path to it carries.
[[gnu::always_inline]] inline void LaneSearch::add_flow(const Problem& problem,
                                                        std::span<const Vertex> sources,
                                                        int grid_exponent, Sums& sums) {
  const Converter to_sum(problem.source_weights.exponent + problem.target_weights.exponent,
                         grid_exponent);
  // Adding this and subtracting it again rounds a number to the grid.
  const double rounder = std::ldexp(0x1.8p52, grid_exponent);
  Vector source_weights{};
  for (std::size_t lane = 0; lane < sources.size(); ++lane) {
    source_weights[lane] = problem.source_weights.multiples[sources[lane]];
  }
  Vector reaches{};
  if (flows_.size() < visits_.size()) flows_.resize(visits_.size());
  for (std::size_t visit = visits_.size(); visit-- > 0;) {
    const Lanes paths = paths_[visit];
    const std::span arcs(arcs_.data() + (visit == 0 ? 0 : visits_[visit - 1].arcs_end),
                         arcs_.data() + visits_[visit].arcs_end);
    SplitFlow onward{};
    for (const Arc& arc : arcs) {
      const SplitFlow& flow = flows_[arc.head_visit];
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        onward.coarse[lane] += flow.coarse[lane];
      for (std::size_t lane = 0; lane < lane_count; ++lane) onward.fine[lane] += flow.fine[lane];
    }
    for (const Arc& arc : sums.edges.empty() ? arcs.first(0) : arcs) {
      const SplitFlow& flow = flows_[arc.head_visit];
      sums.edges[arc.id] += to_sum(dot(paths, flow.coarse), dot(paths, flow.fine));
    }
    if (visit < sources.size()) continue;

    Sums::OfVertex& vertex_sums = sums.vertices[visits_[visit].vertex];
    if (!arcs.empty()) {
      vertex_sums.betweenness += to_sum(dot(paths, onward.coarse), dot(paths, onward.fine));
    }
    const Vector bits = bits_of(visits_[visit].lanes);
    const double target_weight = problem.target_weights.multiples[visits_[visit].vertex];
    vertex_sums.reached_by += to_sum(dot(bits, source_weights) * target_weight);
    SplitFlow flow;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const double weight = bits[lane] * source_weights[lane] * target_weight;
      const double reciprocal = 1 / (paths[lane] + (1 - bits[lane]));
      const double coarse = (weight * reciprocal + rounder) - rounder;
      const double fine = (weight - coarse * paths[lane]) * reciprocal;
      flow.coarse[lane] = coarse + bits[lane] * onward.coarse[lane];
      flow.fine[lane] = fine + bits[lane] * onward.fine[lane];
      reaches[lane] += weight;
    }
    flows_[visit] = flow;
  }
  for (std::size_t lane = 0; lane < sources.size(); ++lane) {
    sums.vertices[sources[lane]].reaches += to_sum(reaches[lane]);
  }
}

[[gnu::always_inline]] inline bool LaneSearch::run(const Problem& problem,
                                                   std::span<const Vertex> sources, Sums& sums) {
  // The grid is as fine as lets the whole batch's flow be exact, with two bits to spare.
  double weight = 0;
  for (const Vertex source : sources) weight += problem.source_weights.multiples[source];
  const int grid_exponent = std::ilogb(weight * problem.target_weights.total) + 3 - 53;
  if (!count_paths(problem, sources, std::ldexp(most_fine_share, -grid_exponent))) return false;
  add_flow(problem, sources, grid_exponent, sums);
  return true;
}

#ifdef __x86_64__
[[gnu::target("avx512f,popcnt"),
  gnu::flatten]] bool LaneSearch::run_avx512(const Problem& problem,
                                             std::span<const Vertex> sources, Sums& sums) {
  return run(problem, sources, sums);
}

[[gnu::target("avx2,popcnt"), gnu::flatten]] bool LaneSearch::run_avx2(
    const Problem& problem, std::span<const Vertex> sources, Sums& sums) {
  return run(problem, sources, sums);
}
#endif

bool LaneSearch::add_sources(const Problem& problem, std::span<const Vertex> sources, Sums& sums) {
  seen_.resize(problem.graph.starts.size() - 1);
  latest_visits_.resize(seen_.size());
  for (const Visit& visit : visits_) {
    seen_[visit.vertex] = 0;
    latest_visits_[visit.vertex] = 0;
  }
  visits_.clear();
  paths_.clear();
  arcs_.clear();
#ifdef __x86_64__
  if (instructions_ >= Instructions::avx512) return run_avx512(problem, sources, sums);
  if (instructions_ >= Instructions::avx2) return run_avx2(problem, sources, sums);
#endif
  return run(problem, sources, sums);
}

LaneSearch::Instructions LaneSearch::best_instructions() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return Instructions::avx512;
  if (__builtin_cpu_supports("avx2")) return Instructions::avx2;
#endif
  return Instructions::portable;
}

}  // namespace ffddb::pairs
