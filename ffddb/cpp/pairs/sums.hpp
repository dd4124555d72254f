// All that the pair update keeps besides the graph: one sum for each vertex and edge.
#pragma once

#include "common/memory.hpp"
#include "pairs/rounded_count.hpp"

namespace ffddb::pairs {

// Sums over ordered pairs, in the fixed point of `PairWeights`. They wrap around, so rounding may
// leave one slightly below zero. Integer sums do not depend on their order, and so the number of
// threads changes no bit.
struct alignas(cache_line) Sums {
  struct OfVertex {
    Flow betweenness = 0;
    // The weight of the connected pairs that start at the vertex, and of those that end at it.
    Flow reaches = 0;
    Flow reached_by = 0;
  };

  LargeVector<OfVertex> vertices;
  // By edge id. It is empty while edge scores are not kept.
  LargeVector<Flow> edges;

  void add(const Sums& other) {
    for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex) {
      vertices[vertex].betweenness += other.vertices[vertex].betweenness;
      vertices[vertex].reaches += other.vertices[vertex].reaches;
      vertices[vertex].reached_by += other.vertices[vertex].reached_by;
    }
    for (std::size_t id = 0; id < edges.size(); ++id) edges[id] += other.edges[id];
  }

  // Multiplies every sum by 2^bits.
  void shift(int bits) {
    if (bits == 0) return;
    const auto shift_one = [bits](Flow& sum) {
      __extension__ const auto value = static_cast<__int128>(sum);
      if (bits > 0) {
        sum = bits < 128 ? sum << bits : 0;
      } else {
        sum = static_cast<Flow>(value >> std::min(-bits, 127));
      }
    };
    for (OfVertex& sums : vertices) {
      for (Flow* sum : {&sums.betweenness, &sums.reaches, &sums.reached_by}) shift_one(*sum);
    }
    for (Flow& sum : edges) shift_one(sum);
  }
};

// Whether flow is added to the sums or subtracted from them.
enum class Sign : bool { plus, minus };

inline Sign opposite(Sign sign) { return sign == Sign::plus ? Sign::minus : Sign::plus; }
inline Flow with_sign(Flow flow, Sign sign) { return sign == Sign::plus ? flow : 0 - flow; }

}  // namespace ffddb::pairs
