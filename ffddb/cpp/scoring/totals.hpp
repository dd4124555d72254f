// Scores as sums of fixed-point integers.
//
// Integer sums are the same in any order and can be undone exactly. So nothing drifts, zero is
// exactly zero, and neither the engine nor the number of threads changes a single bit.
#pragma once

#include "common/dag.hpp"
#include "common/memory.hpp"
#include "scoring/path_count.hpp"

namespace ffddb {

// Brandes's dependency (δ) of a source on a vertex, in fixed point. Changes to it wrap around.
using Dependency = std::uint64_t;

__extension__ using Sum = __int128;

// The number of bits after the point. The integer part gets just enough to count every vertex.
inline int fraction_bits_for(std::size_t slots) {
  return 63 - static_cast<int>(std::bit_width(slots | 1));
}

// One thread's part of the totals. Each thread adds to its own, so none needs a lock.
struct alignas(cache_line) PartialTotals {
  struct Counts {
    Sum betweenness = 0;
    std::int64_t reaches = 0;
    std::int64_t reached_by = 0;
  };

  Dependency one = 0;
  LargeVector<Counts> vertices;
  // By arc id; empty while the scores of arcs are not kept.
  LargeVector<Sum> arcs;

  // What an arc of the DAG adds to δ(tail): σ(tail) / σ(head) × (1 + δ(head)).
  Dependency contribution(PathCount tail, PathCount head, Dependency head_dependency) const {
    const Dependency whole = one + head_dependency;
    if (!(tail < head)) return whole;
    const double part =
        tail.divided_by(head) * static_cast<double>(static_cast<std::int64_t>(whole));
    return static_cast<Dependency>(static_cast<std::int64_t>(part + 0.5));
  }

  static Sum widen(Dependency change) { return static_cast<std::int64_t>(change); }

  void count_pair(Vertex source, Vertex target, int sign) {
    vertices[source].reaches += sign;
    vertices[target].reached_by += sign;
  }

  // Adds (sign 1) or subtracts (sign -1) a source's contribution to every vertex.
  template <class Row>
  void count_vertices(const Row& row, Vertex source, int sign) {
    for (Vertex vertex = 0; vertex < vertices.size(); ++vertex) {
      if (vertex == source || row.paths(vertex).none()) continue;
      vertices[vertex].betweenness += sign * widen(row.dependency(vertex));
      count_pair(source, vertex, sign);
    }
  }

  // The same for the arcs, if their scores are kept.
  template <class Row>
  void count_arcs(const Row& row, const Dag& dag, int sign) {
    if (arcs.empty()) return;
    for (const auto [tail, head, id] : dag.arcs) {
      arcs[id] +=
          sign * widen(contribution(row.paths(tail), row.paths(head), row.dependency(head)));
    }
  }
};

class Totals {
 public:
  explicit Totals(unsigned workers) : partials_(workers) {}

  PartialTotals& operator[](unsigned worker) { return partials_[worker]; }
  std::size_t slots() const { return partials_[0].vertices.size(); }
  int fraction_bits() const { return fraction_bits_for(slots()); }
  bool keeps_arcs() const { return !partials_[0].arcs.empty(); }

  // Sets every total to zero. If the scores of arcs were kept, they still are.
  void clear(std::size_t slots) {
    for (PartialTotals& partial : partials_) {
      partial.one = Dependency{1} << fraction_bits_for(slots);
      partial.vertices.assign(slots, {});
      partial.arcs.assign(partial.arcs.size(), 0);
    }
  }

  // Returns false if that many vertices need another number of fraction bits. Every row must then
  // be scored again.
  [[nodiscard]] bool grow(std::size_t slots) {
    if (fraction_bits_for(slots) != fraction_bits()) return false;
    for (PartialTotals& partial : partials_) partial.vertices.resize(slots);
    return true;
  }

  // Keeps scores for the arcs with ids below the limit.
  void keep_arcs(std::size_t id_limit) {
    for (PartialTotals& partial : partials_) partial.arcs.resize(id_limit);
  }

  PartialTotals::Counts vertex(Vertex vertex) const {
    PartialTotals::Counts total;
    for (const PartialTotals& partial : partials_) {
      total.betweenness += partial.vertices[vertex].betweenness;
      total.reaches += partial.vertices[vertex].reaches;
      total.reached_by += partial.vertices[vertex].reached_by;
    }
    return total;
  }

  void prefetch_arc(ArcId id) const {
    for (const PartialTotals& partial : partials_) prefetch(&partial.arcs[id]);
  }

  Sum arc(ArcId id) const {
    Sum total = 0;
    for (const PartialTotals& partial : partials_) total += partial.arcs[id];
    return total;
  }

  double as_score(Sum sum) const {
    return to_double(static_cast<Unsigned128>(sum)) / static_cast<double>(partials_[0].one);
  }

 private:
  std::vector<PartialTotals> partials_;
};

}  // namespace ffddb
