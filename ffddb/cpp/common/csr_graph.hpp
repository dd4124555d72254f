// A static graph in compressed sparse row (CSR) form, for searching.
#pragma once

#include "common/types.hpp"

namespace ffddb {

struct CsrGraph {
  // The arcs out of vertex v are those from starts[v] to starts[v + 1], in order of head.
  std::vector<std::size_t> starts{0};
  std::vector<Vertex> heads;
  std::vector<Length> lengths;
  std::vector<ArcId> ids;
  // Whether all arcs have the same length.
  bool uniform = true;

  // Numbers the arcs from 1, by tail and then head.
  static CsrGraph from_arcs(std::size_t slots, const ArcColumns& arcs);

  std::size_t slots() const { return starts.size() - 1; }
  std::size_t size() const { return heads.size(); }

  // To build a graph, take the vertices in order: add the arcs of each, then call `end_vertex`.
  void add_arc(Vertex head, Length length, ArcId id) {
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

  CsrGraph reversed() const;
};

}  // namespace ffddb
