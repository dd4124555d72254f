// A graph that can be searched in both directions and edited in place.
#pragma once

#include "common/csr_graph.hpp"

namespace ffddb::pairs {

// An undirected edge is two arcs with the same id. Adding or removing an edge moves the arcs after
// it, which takes much less time than one search, and keeps searches as fast as on a static graph.
template <class Distance>
class Graph {
 public:
  using Csr = BasicCsrGraph<Distance>;
  using Edge = BasicArc<Distance>;

  // An undirected graph must list both arcs of each edge. Edges are numbered from 1, in order.
  Graph(std::size_t slots, const BasicArcColumns<Distance>& arcs, bool directed);

  bool directed() const { return directed_; }
  std::size_t slots() const { return forward_.slots(); }
  std::size_t edge_count() const { return forward_.size() / (directed_ ? 1 : 2); }
  std::size_t id_limit() const { return id_limit_; }
  std::size_t bytes() const;
  const Csr& forward() const { return forward_; }
  const Csr& backward() const { return directed_ ? backward_ : forward_; }

  bool is_isolated(Vertex vertex) const {
    return forward().starts[vertex] == forward().starts[vertex + 1] &&
           backward().starts[vertex] == backward().starts[vertex + 1];
  }

  // Calls `visit(tail, head, id)` by tail and head, with the lesser end first if it is undirected.
  template <class Visit>
  void for_each_edge(Visit&& visit) const {
    for (Vertex tail = 0; tail < slots(); ++tail) {
      for (std::size_t index = forward_.starts[tail]; index < forward_.starts[tail + 1]; ++index) {
        const Vertex head = forward_.heads[index];
        if (directed_ || tail < head) visit(tail, head, forward_.ids[index]);
      }
    }
  }

  void grow(std::size_t slots);

  // The id and length of an edge, or `no_arc` and 0 if there is none.
  std::pair<ArcId, Distance> find(Vertex tail, Vertex head) const;

  // Adds or changes an edge, or removes it if its length is 0. Returns the id that it has or had.
  ArcId set(const Edge& edge);

  // Sets many edges. The ids of the others may change too.
  void set_all(std::span<const Edge> edges);

  // Runs the function on the graph without an edge, which must exist. Meanwhile its arcs are
  // self-loops, which no search follows.
  template <class Function>
  void without(Vertex tail, Vertex head, Function&& function) {
    Vertex& forward_head = forward_.heads[forward_.position(tail, head)];
    Vertex& backward_head = mutable_backward().heads[backward().position(head, tail)];
    forward_head = tail;
    backward_head = head;
    function();
    forward_head = head;
    backward_head = tail;
  }

  void rescale(Length factor);

 private:
  Csr& mutable_backward() { return directed_ ? backward_ : forward_; }
  void number_edges();

  bool directed_;
  Csr forward_;
  Csr backward_;
  std::size_t id_limit_ = 0;
  std::vector<ArcId> free_ids_;
};

}  // namespace ffddb::pairs
