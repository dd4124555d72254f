// A dynamic graph, as a sorted array of in-arcs and one of out-arcs for each vertex.
#pragma once

#include "rows/neighbours.hpp"

namespace ffddb::rows {

// A length of 0 means that the arc is absent.
struct Change {
  Vertex tail;
  Vertex head;
  ArcId id;
  Length former_length;
  Length length;
};

class Graph {
 public:
  explicit Graph(const CsrGraph& graph);

  std::size_t slots() const { return out_.size(); }
  std::size_t size() const { return size_; }
  std::size_t id_limit() const { return changed_.size(); }
  std::size_t bytes() const;
  const Neighbours& out(Vertex vertex) const { return out_[vertex]; }
  const Neighbours& in(Vertex vertex) const { return in_[vertex]; }

  // The length of every arc, or 0 if they are not known to be equal.
  Length uniform_length() const { return unusual_arcs_ == 0 ? usual_length_ : 0; }

  // An upper bound on the length of a simple path, in this graph and in its earlier states.
  Length longest_path() const { return longest_path_; }

  // Applies the changes, and remembers them until `end_step`.
  void start_step(std::size_t slots, const ArcColumns& changes);
  void end_step();
  std::span<const Change> changes() const { return changes_; }
  bool is_changed(ArcId id) const { return changed_[id] != 0; }

  CsrGraph to_csr() const;
  CsrGraph to_csr_before_step() const;

  void rescale(Length factor);

 private:
  void record_length(Vertex tail, Length length);
  ArcId take_id();

  std::vector<Neighbours> out_;
  std::vector<Neighbours> in_;
  std::size_t size_;
  Length usual_length_ = 0;
  std::size_t unusual_arcs_ = 0;
  std::vector<Length> longest_arc_out_;
  Length longest_path_ = 0;
  // In order of tail, then head.
  std::vector<Change> changes_;
  // By id.
  std::vector<std::uint8_t> changed_;
  std::vector<ArcId> free_ids_;
};

}  // namespace ffddb::rows
