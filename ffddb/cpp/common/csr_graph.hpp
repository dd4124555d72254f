// A static graph in compressed sparse row (CSR) form, for searching.
#pragma once

#include <algorithm>
#include <functional>

#include "common/memory.hpp"

namespace ffddb {

template <class Distance>
struct BasicCsrGraph {
  // The arcs out of vertex v are those from starts[v] to starts[v + 1], in order of head.
  LargeVector<std::size_t> starts{0};
  LargeVector<Vertex> heads;
  LargeVector<Distance> lengths;
  LargeVector<ArcId> ids;
  // Whether all arcs have the same length.
  bool uniform = true;

  // Numbers the arcs from 1, by tail and then head.
  static BasicCsrGraph from_arcs(std::size_t slots, const BasicArcColumns<Distance>& arcs);

  std::size_t slots() const { return starts.size() - 1; }
  std::size_t size() const { return heads.size(); }

  // The position of the arc from `tail` to `head`, or else the position at which it would be.
  std::size_t position(Vertex tail, Vertex head) const {
    const Vertex* const all = heads.data();
    return static_cast<std::size_t>(
        std::lower_bound(all + starts[tail], all + starts[tail + 1], head) - all);
  }

  void update_uniform() {
    uniform = std::ranges::adjacent_find(lengths, std::not_equal_to{}) == lengths.end();
  }

  // To build a graph, take the vertices in order: add the arcs of each, then call `end_vertex`.
  void add_arc(Vertex head, Distance length, ArcId id) {
    uniform = uniform && (lengths.empty() || length == lengths.front());
    heads.push_back(head);
    lengths.push_back(length);
    ids.push_back(id);
  }
  void reserve(std::size_t arcs) {
    heads.reserve(arcs);
    lengths.reserve(arcs);
    ids.reserve(arcs);
  }
  void end_vertex() { starts.push_back(size()); }

  BasicCsrGraph reversed() const;
};

using CsrGraph = BasicCsrGraph<Length>;

}  // namespace ffddb
