// Scores as sums of fixed-point integers.
//
// Integer sums are the same in any order and can be undone exactly. So nothing drifts, zero is
// exactly zero, and neither the engine nor the number of threads changes a single bit.
#pragma once

#include "common/dag.hpp"
#include "scoring/path_count.hpp"

namespace ffddb {

// Brandes's dependency (δ) of a source on a vertex, in fixed point. Changes to it wrap around.
using Dependency = std::uint64_t;

__extension__ using Sum = __int128;

inline std::uint64_t low_half(Sum sum) { return static_cast<std::uint64_t>(sum); }
inline std::uint64_t high_half(Sum sum) { return static_cast<std::uint64_t>(sum >> 64); }

// As many bits as are left when the whole part can count every vertex.
inline int fraction_bits_for(std::size_t slots) {
  return 63 - static_cast<int>(std::bit_width(slots | 1));
}

// One worker's part of the totals.
struct alignas(cache_line) Tally {
  struct Counts {
    Sum betweenness = 0;
    std::int64_t reaches = 0;
    std::int64_t reached_by = 0;
  };

  Dependency one = 0;
  std::vector<Counts> vertices;
  // By arc id; empty while the scores of arcs are not kept.
  std::vector<Sum> arcs;

  // What an arc of the DAG carries: σ(tail) / σ(head) × (1 + δ(head)).
  Dependency share(PathCount tail, PathCount head, Dependency beyond) const {
    const Dependency whole = one + beyond;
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

  // Adds (sign 1) or takes back (sign -1) all that a source gives to the vertices.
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
      arcs[id] += sign * widen(share(row.paths(tail), row.paths(head), row.dependency(head)));
    }
  }
};

class Totals {
 public:
  explicit Totals(unsigned workers) : tallies_(workers) {}

  Tally& operator[](unsigned worker) { return tallies_[worker]; }
  std::size_t slots() const { return tallies_[0].vertices.size(); }
  int fraction_bits() const { return fraction_bits_for(slots()); }
  bool keeps_arcs() const { return !tallies_[0].arcs.empty(); }

  // Starts again from zero. Arcs, if they were kept, still are.
  void clear(std::size_t slots) {
    for (Tally& tally : tallies_) {
      tally.one = Dependency{1} << fraction_bits_for(slots);
      tally.vertices.assign(slots, {});
      tally.arcs.assign(tally.arcs.size(), 0);
    }
  }

  // False if that many vertices need another fixed point; then every row must be scored again.
  [[nodiscard]] bool grow(std::size_t slots) {
    if (fraction_bits_for(slots) != fraction_bits()) return false;
    for (Tally& tally : tallies_) tally.vertices.resize(slots);
    return true;
  }

  // Makes room for the arcs with ids below the limit.
  void keep_arcs(std::size_t id_limit) {
    for (Tally& tally : tallies_) tally.arcs.resize(id_limit);
  }

  Tally::Counts vertex(Vertex vertex) const {
    Tally::Counts total;
    for (const Tally& tally : tallies_) {
      total.betweenness += tally.vertices[vertex].betweenness;
      total.reaches += tally.vertices[vertex].reaches;
      total.reached_by += tally.vertices[vertex].reached_by;
    }
    return total;
  }

  Sum arc(ArcId id) const {
    Sum total = 0;
    for (const Tally& tally : tallies_) total += tally.arcs[id];
    return total;
  }

  double as_score(Sum sum) const {
    return static_cast<double>(sum) / static_cast<double>(tallies_[0].one);
  }

 private:
  std::vector<Tally> tallies_;
};

}  // namespace ffddb
