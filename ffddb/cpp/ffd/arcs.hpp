// The graph, as FFD needs it: arcs by id, and ids by their ends.
#pragma once

#include <algorithm>

#include "common/csr_graph.hpp"
#include "ffd/levels.hpp"

namespace ffddb::ffd {

// Ids are packed into 24 bits.
inline constexpr std::size_t most_arcs = (std::size_t{1} << 24) - 2;

struct Arc {
  Length length;
  std::uint16_t tail;
  std::uint16_t head;
  Stamp stamp;
};

class Arcs {
 public:
  explicit Arcs(const CsrGraph& graph) : ids_by_tail_(graph.slots()) {
    arcs_.reserve(graph.size() + graph.size() / 16 + 1);
    arcs_.emplace_back();
    for (Vertex tail = 0; tail < graph.slots(); ++tail) {
      const std::size_t start = graph.starts[tail];
      const auto ids = std::span(graph.ids).subspan(start, graph.starts[tail + 1] - start);
      ids_by_tail_[tail].assign(ids.begin(), ids.end());
      for (std::size_t index = start; index < graph.starts[tail + 1]; ++index) {
        arcs_.push_back(make({tail, graph.heads[index], graph.lengths[index]}, 0));
      }
    }
    find_shortest();
  }

  const Arc& operator[](ArcId id) const { return arcs_[id]; }
  Arc& operator[](ArcId id) { return arcs_[id]; }
  std::size_t id_limit() const { return arcs_.size(); }
  std::size_t size() const { return arcs_.size() - 1 - free_ids_.size(); }
  std::size_t bytes() const { return arcs_.size() * (sizeof(Arc) + sizeof(ArcId)); }

  // In order of head.
  std::span<const ArcId> out_of(Vertex tail) const { return ids_by_tail_[tail]; }

  // Includes the arcs whose ids are free.
  std::span<Arc> all() { return arcs_; }

  void grow(std::size_t slots) {
    ids_by_tail_.resize(slots);
    shortest_.resize(slots);
  }

  // A lower bound on the length of the arcs out of one vertex and into another.
  Length shortest_at(Vertex tail, Vertex head) const {
    return std::min(shortest_[tail].out, shortest_[head].in);
  }

  // Makes those bounds exact. Steps only ever lower them.
  void find_shortest() {
    shortest_.assign(ids_by_tail_.size(), {});
    for (const std::vector<ArcId>& ids : ids_by_tail_) {
      for (const ArcId id : ids) lower_shortest(arcs_[id]);
    }
  }

  void set(ArcId id, Length length, Stamp stamp) {
    arcs_[id].length = length;
    arcs_[id].stamp = stamp;
    lower_shortest(arcs_[id]);
  }

  ArcId find(Vertex tail, Vertex head) const {
    const auto found = place_of(tail, head);
    return found != ids_by_tail_[tail].end() && arcs_[*found].head == head ? *found : no_arc;
  }

  // Where a search for this arc ends, if nearly all of the tail's arcs exist. It may be null.
  const ArcId* likely_place(Vertex tail, Vertex head) const {
    const std::vector<ArcId>& ids = ids_by_tail_[tail];
    return head < ids.size() ? &ids[head - (head > tail)] : nullptr;
  }

  void prefetch_arc(Vertex tail, Vertex head) const {
    if (const ArcId* const id = likely_place(tail, head)) prefetch(&arcs_[*id]);
  }

  ArcId add(const WeightedArc& arc, Stamp stamp) {
    if (free_ids_.empty()) {
      free_ids_.push_back(static_cast<ArcId>(arcs_.size()));
      arcs_.emplace_back();
    }
    const ArcId id = free_ids_.back();
    free_ids_.pop_back();
    arcs_[id] = make(arc, stamp);
    ids_by_tail_[arc.tail].insert(place_of(arc.tail, arc.head), id);
    return id;
  }

  void remove(ArcId id) {
    const Arc& arc = arcs_[id];
    ids_by_tail_[arc.tail].erase(place_of(arc.tail, arc.head));
    free_ids_.push_back(id);
  }

 private:
  struct Shortest {
    Length out = unreachable;
    Length in = unreachable;
  };

  void lower_shortest(const Arc& arc) {
    shortest_[arc.tail].out = std::min(shortest_[arc.tail].out, arc.length);
    shortest_[arc.head].in = std::min(shortest_[arc.head].in, arc.length);
  }

  static Arc make(const WeightedArc& arc, Stamp stamp) {
    return {arc.length, static_cast<std::uint16_t>(arc.tail), static_cast<std::uint16_t>(arc.head),
            stamp};
  }

  // Heads are distinct, so in a nearly full list the binary search can start from a narrow range.
  std::vector<ArcId>::const_iterator place_of(Vertex tail, Vertex head) const {
    const std::vector<ArcId>& ids = ids_by_tail_[tail];
    const auto size = std::ssize(ids);
    const auto absent = std::ssize(ids_by_tail_) - size;
    const auto first = ids.begin() + std::clamp<std::ptrdiff_t>(head - absent, 0, size);
    const auto last = ids.begin() + std::min<std::ptrdiff_t>(head, size);
    return std::partition_point(first, last, [&](ArcId id) { return arcs_[id].head < head; });
  }

  LargeVector<Arc> arcs_;
  std::vector<std::vector<ArcId>> ids_by_tail_;
  std::vector<ArcId> free_ids_;
  // By vertex.
  std::vector<Shortest> shortest_;
};

}  // namespace ffddb::ffd
