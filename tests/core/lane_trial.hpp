// The search in vector lanes, with each set of instructions that this processor has.
#pragma once

#include <numeric>

#include "lanes/search.hpp"
#include "pairs/scores.hpp"
#include "random_graph.hpp"

namespace ffddb::test {

inline void compare_instruction_sets(unsigned seed) {
  RandomGraph random(seed, 50);
  const CsrGraph graph = CsrGraph::from_arcs(random.slots, OwnedArcs(random.arcs));
  const Length radius = seed % 4 == 0 ? 2 * graph.lengths.front() : unreachable - 1;
  std::vector<Vertex> sources(random.slots);
  std::iota(sources.begin(), sources.end(), 0);
  constexpr int weight_bits = 50;
  const auto weights =
      lanes::SmallWeights::of(std::vector(random.slots, std::uint64_t{1} << weight_bits));

  const auto sums_with = [&](lanes::InstructionSet instructions) {
    pairs::Sums sums;
    sums.vertices.resize(random.slots);
    sums.edges.resize(graph.size() + 1);
    const auto search = lanes::LaneSearch::make(instructions);
    for (const std::vector<Vertex>& batch : lanes::nearby_batches(graph, sources)) {
      require(search->add_sources({graph, *weights, *weights, radius}, batch, sums),
              "the lanes refuse a small graph");
    }
    std::vector<pairs::Flow> all;
    for (const pairs::Sums::OfVertex& vertex : sums.vertices) all.push_back(vertex.betweenness);
    all.insert(all.end(), sums.edges.begin(), sums.edges.end());
    return all;
  };

  using enum lanes::InstructionSet;
  const std::vector<pairs::Flow> sums = sums_with(portable);
  const auto expected = random.betweenness(pairs::Selection::of_all(random.slots), radius);
  for (Vertex vertex = 0; vertex < random.slots; ++vertex) {
    const double score = std::ldexp(static_cast<double>(sums[vertex]), -2 * weight_bits);
    require(is_close(score, expected[vertex]), "a score from the lanes is wrong");
  }
  for (const auto instructions : {avx2, avx512}) {
    if (instructions > lanes::best_instruction_set()) break;
    require(sums_with(instructions) == sums, "the instructions change the sums");
  }
}

// On a weighted grid, the pair update runs most of its searches in lanes.
inline void update_weighted_grid() {
  constexpr Vertex side = 16;
  constexpr Vertex slots = side * side;
  Lengths arcs;
  for (Vertex vertex = 0; vertex < slots; ++vertex) {
    for (const Vertex next : {vertex % side + 1 < side ? vertex + 1 : slots, vertex + side}) {
      if (next < slots) arcs[{vertex, next}] = arcs[{next, vertex}] = 4 + vertex * next % 5;
    }
  }
  const auto computed = [&] {
    auto scores = std::make_unique<pairs::Scores<Length>>(
        slots, OwnedArcs(arcs), true, pairs::Selection::of_all(slots), std::nullopt,
        std::make_unique<ThreadPool>(3, nullptr));
    scores->compute(true);
    return scores;
  };
  const auto updated = computed();
  for (Vertex tail = 7 * side + 5; tail < 7 * side + 10; ++tail) {
    updated->apply(slots, OwnedArcs(Lengths{{{tail, tail + 1}, arcs[{tail, tail + 1}] = 1}}), {});
  }
  require(updated->searches_since_computed() > 150, "the updates do not reach the lanes");
  const auto expected = computed();
  for (Vertex vertex = 0; vertex < slots; ++vertex) {
    const auto score = [&](const auto& scores) {
      return scores->weights().as_score(scores->sums().vertices[vertex].betweenness);
    };
    require(is_close(score(updated), score(expected)), "an update in lanes is wrong");
  }
}

}  // namespace ffddb::test
