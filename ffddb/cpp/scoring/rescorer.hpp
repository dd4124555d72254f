// Brings σ, δ and the totals up to date after the DAG of one source has changed.
#pragma once

#include "common/heap.hpp"
#include "scoring/totals.hpp"

namespace ffddb {

struct Parent {
  Vertex vertex;
  ArcId arc;
};

// Distances that moved while the DAG kept its shape are no change here.
struct DagChange {
  std::vector<DagArc> lost;
  std::vector<DagArc> gained;

  void clear() {
    lost.clear();
    gained.clear();
  }
};

// Beside `paths` and `dependency`, a Row describes the new DAG:
//   distance(vertex)
//   add_parents(vertex, list)       appends them in ascending order
//   for_each_child(vertex, visit)   calls visit(child, arc)
//   too_costly()                    whether to stop and let the row be computed afresh
class Rescorer {
 public:
  // False if it stopped, in which case nothing has changed.
  template <class Row>
  bool run(Row& row, Vertex source, const DagChange& change, Tally& tally) {
    places_.resize(tally.vertices.size(), untouched);
    const bool finished = recount_paths(row, change);
    if (finished) {
      pass_up_dependencies(row, change, tally);
      add_to_totals(row, source, tally);
    }
    for (const Touched& touched : touched_) {
      if (!finished) row.paths(touched.vertex) = touched.paths;
      places_[touched.vertex] = untouched;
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

  // True the first time.
  template <class Row>
  bool touch(const Row& row, Vertex vertex) {
    if (places_[vertex] != untouched) return false;
    places_[vertex] = static_cast<std::uint32_t>(touched_.size());
    touched_.push_back({vertex, row.paths(vertex), row.dependency(vertex)});
    return true;
  }

  template <class Row>
  Touched former(const Row& row, Vertex vertex) const {
    if (places_[vertex] != untouched) return touched_[places_[vertex]];
    return {vertex, row.paths(vertex), row.dependency(vertex)};
  }

  // σ flows away from the source, as far as it changes.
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

  // δ flows back. Each vertex hands its parents only the change in their shares, so a hub never
  // has to add up all its children again.
  template <class Row>
  void pass_up_dependencies(Row& row, const DagChange& change, Tally& tally) {
    const auto former_share = [&](const DagArc& arc) {
      const Touched head = former(row, arc.head);
      return tally.share(former(row, arc.tail).paths, head.paths, head.dependency);
    };
    for (const DagArc& arc : change.lost) {
      hand_over(row, {arc.tail, arc.id}, 0 - former_share(arc), tally);
    }
    // `settle` will take back a former share that a new arc never carried, so lend it first.
    for (const DagArc& arc : change.gained) {
      hand_over(row, {arc.tail, arc.id}, former_share(arc), tally);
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
      settle(row, vertex, std::span(parents_).subspan(parents_begin), tally);
      parents_.resize(parents_begin);
    }
  }

  template <class Row>
  void settle(Row& row, Vertex vertex, std::span<const Parent> parents, Tally& tally) {
    const Touched before = former(row, vertex);
    const PathCount paths = row.paths(vertex);
    const Dependency dependency = row.dependency(vertex);
    for (const Parent& parent : parents) {
      const Dependency share = tally.share(row.paths(parent.vertex), paths, dependency);
      const Dependency former_share =
          tally.share(former(row, parent.vertex).paths, before.paths, before.dependency);
      hand_over(row, parent, share - former_share, tally);
    }
  }

  template <class Row>
  void hand_over(Row& row, Parent parent, Dependency change, Tally& tally) {
    if (change == 0) return;
    if (touch(row, parent.vertex)) heap_.push(~Length{row.distance(parent.vertex)}, parent.vertex);
    row.dependency(parent.vertex) += change;
    if (!tally.arcs.empty()) tally.arcs[parent.arc] += Tally::widen(change);
  }

  template <class Row>
  void add_to_totals(const Row& row, Vertex source, Tally& tally) const {
    for (const auto& [vertex, paths, dependency] : touched_) {
      if (vertex == source) continue;
      tally.vertices[vertex].betweenness += Tally::widen(row.dependency(vertex) - dependency);
      if (paths.none() != row.paths(vertex).none()) {
        tally.count_pair(source, vertex, paths.none() ? 1 : -1);
      }
    }
  }

  std::vector<std::uint32_t> places_;
  std::vector<Touched> touched_;
  std::vector<Parent> parents_;
  std::vector<Recounted> recounted_;
  Heap heap_;
};

}  // namespace ffddb
