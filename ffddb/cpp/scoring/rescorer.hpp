// Brings σ, δ and the totals up to date after the DAG of one source has changed.
#pragma once

#include "common/heap.hpp"
#include "scoring/totals.hpp"

namespace ffddb {

struct Parent {
  Vertex vertex;
  ArcId arc;
};

// The arcs that left and joined the DAG of one source. A change of distance alone is not listed.
struct DagChange {
  std::vector<DagArc> lost;
  std::vector<DagArc> gained;

  void clear() {
    lost.clear();
    gained.clear();
  }
};

// Besides `paths` and `dependency`, a Row must have these methods, which describe the new DAG:
//   distance(vertex)
//   add_parents(vertex, list)       appends them in ascending order
//   for_each_child(vertex, visit)   calls visit(child, arc)
//   too_costly()                    whether to stop, so that the row is computed from scratch
class Rescorer {
 public:
  // Returns false if it stopped as too costly. The row and the totals are then unchanged.
  template <class Row>
  bool run(Row& row, Vertex source, const DagChange& change, PartialTotals& partial) {
    indexes_.resize(partial.vertices.size(), untouched);
    const bool finished = recount_paths(row, change);
    if (finished) {
      propagate_dependencies(row, change, partial);
      add_to_totals(row, source, partial);
    }
    for (const Touched& touched : touched_) {
      if (!finished) row.paths(touched.vertex) = touched.paths;
      indexes_[touched.vertex] = untouched;
    }
    touched_.clear();
    parents_.clear();
    recounted_.clear();
    heap_.clear();
    return finished;
  }

 private:
  static constexpr std::uint32_t untouched = ~std::uint32_t{0};

  // A vertex with the values that it had before the step.
  struct Touched {
    Vertex vertex;
    PathCount paths;
    Dependency dependency;
  };

  // A vertex whose parents were looked up; they end at `parents_end` in `parents_`.
  struct Recounted {
    Length distance;
    Vertex vertex;
    std::size_t parents_end;
  };

  // Saves the vertex's old values. Returns false if they were already saved.
  template <class Row>
  bool touch(const Row& row, Vertex vertex) {
    if (indexes_[vertex] != untouched) return false;
    indexes_[vertex] = static_cast<std::uint32_t>(touched_.size());
    touched_.push_back({vertex, row.paths(vertex), row.dependency(vertex)});
    return true;
  }

  template <class Row>
  Touched former(const Row& row, Vertex vertex) const {
    if (indexes_[vertex] != untouched) return touched_[indexes_[vertex]];
    return {vertex, row.paths(vertex), row.dependency(vertex)};
  }

  // Recounts σ in order of distance from the source, and stops where it no longer changes.
  template <class Row>
  bool recount_paths(Row& row, const DagChange& change) {
    const auto enqueue = [&](Vertex vertex, ArcId) {
      if (touch(row, vertex)) heap_.push(row.distance(vertex), vertex);
    };
    for (const DagArc& arc : change.lost) enqueue(arc.head, arc.id);
    for (const DagArc& arc : change.gained) enqueue(arc.head, arc.id);
    while (!heap_.empty()) {
      if (row.too_costly()) return false;
      const auto [distance, vertex] = heap_.pop();
      const std::size_t parents_begin = parents_.size();
      row.add_parents(vertex, parents_);
      recounted_.push_back({distance, vertex, parents_.size()});
      PathCount paths;
      for (const Parent& parent : std::span(parents_).subspan(parents_begin)) {
        paths += row.paths(parent.vertex);
      }
      if (paths == row.paths(vertex)) continue;
      row.paths(vertex) = paths;
      row.for_each_child(vertex, enqueue);
    }
    return true;
  }

  // Propagates δ back towards the source. Each vertex adds to its parents only the change in its
  // contribution, so a hub never has to sum over all its children again.
  template <class Row>
  void propagate_dependencies(Row& row, const DagChange& change, PartialTotals& partial) {
    const auto former_contribution = [&](const DagArc& arc) {
      const Touched head = former(row, arc.head);
      return partial.contribution(former(row, arc.tail).paths, head.paths, head.dependency);
    };
    for (const DagArc& arc : change.lost) {
      add_dependency(row, {arc.tail, arc.id}, 0 - former_contribution(arc), partial);
    }
    // `update_parents` subtracts a former contribution for every arc. A new arc had none, so add
    // that amount here to cancel the subtraction.
    for (const DagArc& arc : change.gained) {
      add_dependency(row, {arc.tail, arc.id}, former_contribution(arc), partial);
    }
    // Farthest first, merging the recounted vertices with their ancestors.
    while (!recounted_.empty() || !heap_.empty()) {
      const bool ancestor_is_next =
          recounted_.empty() || (!heap_.empty() && ~heap_.top().key > recounted_.back().distance);
      const Vertex vertex = ancestor_is_next ? heap_.pop().value : recounted_.back().vertex;
      if (!ancestor_is_next) recounted_.pop_back();
      const std::size_t parents_begin = recounted_.empty() ? 0 : recounted_.back().parents_end;
      if (ancestor_is_next && row.dependency(vertex) != former(row, vertex).dependency) {
        row.add_parents(vertex, parents_);
      }
      update_parents(row, vertex, std::span(parents_).subspan(parents_begin), partial);
      parents_.resize(parents_begin);
    }
  }

  template <class Row>
  void update_parents(Row& row, Vertex vertex, std::span<const Parent> parents,
                      PartialTotals& partial) {
    const Touched before = former(row, vertex);
    const PathCount paths = row.paths(vertex);
    const Dependency dependency = row.dependency(vertex);
    for (const Parent& parent : parents) {
      const Dependency contribution =
          partial.contribution(row.paths(parent.vertex), paths, dependency);
      const Dependency former_contribution =
          partial.contribution(former(row, parent.vertex).paths, before.paths, before.dependency);
      add_dependency(row, parent, contribution - former_contribution, partial);
    }
  }

  template <class Row>
  void add_dependency(Row& row, Parent parent, Dependency change, PartialTotals& partial) {
    if (change == 0) return;
    if (touch(row, parent.vertex)) heap_.push(~Length{row.distance(parent.vertex)}, parent.vertex);
    row.dependency(parent.vertex) += change;
    if (!partial.arcs.empty()) partial.arcs[parent.arc] += PartialTotals::widen(change);
  }

  template <class Row>
  void add_to_totals(const Row& row, Vertex source, PartialTotals& partial) const {
    for (const auto& [vertex, paths, dependency] : touched_) {
      if (vertex == source) continue;
      partial.vertices[vertex].betweenness +=
          PartialTotals::widen(row.dependency(vertex) - dependency);
      if (paths.none() != row.paths(vertex).none()) {
        partial.count_pair(source, vertex, paths.none() ? 1 : -1);
      }
    }
  }

  std::vector<std::uint32_t> indexes_;
  std::vector<Touched> touched_;
  std::vector<Parent> parents_;
  std::vector<Recounted> recounted_;
  Heap heap_;
};

}  // namespace ffddb
