// Repairs one row after a step, as Ramalingam and Reps do: invalidate the targets that lost all
// their shortest paths, then search again from the others. The Rescorer then updates σ and δ.
#pragma once

#include "common/search.hpp"
#include "rows/graph.hpp"
#include "rows/row.hpp"
#include "scoring/rescorer.hpp"

namespace ffddb::rows {

// Estimated costs, roughly in nanoseconds. Work is counted, not timed, so runs are reproducible.
namespace cost {
inline constexpr std::size_t scan = 12;  // And one for each arc.
inline constexpr std::size_t change = 6;
inline constexpr std::size_t heap_item = 40;

// The cost of computing a row from scratch.
inline std::size_t search(const Graph& graph) {
  return search_cost(graph.slots(), graph.size(), graph.uniform_length() != 0);
}
}  // namespace cost

// Whether a change can alter the shortest paths of a source at these distances from its ends.
inline bool affects(const Change& change, Length to_tail, Length to_head) {
  if (to_tail == unreachable) return false;
  return (change.former_length != 0 && to_tail + change.former_length == to_head) ||
         (change.length != 0 && to_tail + change.length <= to_head);
}

// What a thread reuses from one repair to the next.
struct RepairScratch {
  static constexpr std::uint32_t untouched = ~std::uint32_t{0};

  struct Touched {
    Vertex vertex;
    // How many in-arcs still give it its distance or less. Used only while invalidating targets.
    std::uint32_t parent_count;
  };

  std::vector<Touched> touched;
  // By vertex: its index in `touched`, and how much its distance has grown, wrapping around.
  std::vector<std::uint32_t> indexes;
  std::vector<Length> shifts;
  std::vector<Vertex> invalidated;

  Heap heap;
  DagChange change;
  Rescorer rescorer;
};

template <class Distance>
class Repair : public Row<Distance> {
 public:
  using Row<Distance>::distance;
  using Row<Distance>::infinity;

  Repair(Row<Distance> row, Vertex source, const Graph& graph, RepairScratch& scratch)
      : Row<Distance>(row),
        source_(source),
        graph_(graph),
        uniform_length_(graph.uniform_length()),
        scratch_(scratch),
        budget_(cost::search(graph)),
        work_(cost::change * graph.changes().size()) {}

  // Returns false, with the row unchanged, if computing it from scratch is cheaper.
  [[gnu::flatten]] bool run(PartialTotals& partial) {
    scratch_.indexes.resize(graph_.slots(), RepairScratch::untouched);
    scratch_.shifts.resize(graph_.slots());
    needs_arcs_ = !partial.arcs.empty();

    const bool repaired = invalidate_targets() && search_again() && find_dag_change() &&
                          scratch_.rescorer.run(*this, source_, scratch_.change, partial);
    for (const auto [vertex, parent_count] : scratch_.touched) {
      if (!repaired) set_distance(vertex, former_distance(vertex));
      scratch_.indexes[vertex] = RepairScratch::untouched;
      scratch_.shifts[vertex] = 0;
    }
    scratch_.touched.clear();
    scratch_.invalidated.clear();
    scratch_.heap.clear();
    scratch_.change.clear();
    return repaired;
  }

  std::size_t work() const { return work_; }

  // The remaining public methods are those that the Rescorer requires of a row.
  bool too_costly() const { return work_ > budget_; }

  void add_parents(Vertex vertex, std::vector<Parent>& parents) {
    const Length target = distance(vertex);
    if (target == infinity || target == 0) return;
    const Neighbours& arcs = graph_.in(vertex);
    // The source is the only parent of its neighbours. They are often hubs, with long scans.
    if (target == uniform_length_ && !needs_arcs_) return parents.push_back({source_, no_arc});
    for_each_match(
        arcs, [=](Length length) { return target - length; },
        [&](Vertex parent, ArcId arc) { parents.push_back({parent, arc}); });
  }

  template <class Visit>
  void for_each_child(Vertex vertex, Visit&& visit) {
    const Length from = distance(vertex);
    if (from == infinity) return;
    for_each_match(graph_.out(vertex), [=](Length length) { return from + length; }, visit);
  }

 private:
  // Calls `visit(index, neighbour, length)` for each arc.
  template <class Visit>
  void scan(const Neighbours& arcs, Visit&& visit) {
    const std::uint32_t size = arcs.size();
    const Vertex* const vertices = arcs.vertices();
    const Length* const lengths = arcs.lengths();
    work_ += cost::scan + size;
    if (const Length length = uniform_length_; length != 0) {
      for (std::uint32_t index = 0; index < size; ++index) visit(index, vertices[index], length);
    } else {
      for (std::uint32_t index = 0; index < size; ++index) {
        visit(index, vertices[index], lengths[index]);
      }
    }
  }

  // Calls `visit(neighbour, arc)` for the neighbours at the distance `wanted(length of the arc)`.
  template <class Wanted, class Visit>
  void for_each_match(const Neighbours& arcs, Wanted wanted, Visit&& visit) {
    const Distance* const row = this->distances;
    const auto found = [&](Vertex neighbour, auto&& index) {
      prefetch(&this->cells[neighbour]);
      visit(neighbour, needs_arcs_ ? arcs.ids()[index()] : no_arc);
    };
    work_ += cost::scan + arcs.size();
    if (uniform_length_ != 0) return arcs.for_each_at(row, wanted(uniform_length_), found);
    const Vertex* const vertices = arcs.vertices();
    const Length* const lengths = arcs.lengths();
    for_each_if(
        arcs.size(),
        [=](std::size_t index) { return row[vertices[index]] == wanted(lengths[index]); },
        [&](std::size_t index) { found(vertices[index], [=] { return index; }); });
  }

  Length former_distance(Vertex vertex) const { return distance(vertex) - scratch_.shifts[vertex]; }

  // Records the vertex as touched. Returns false if it already was.
  bool touch(Vertex vertex) {
    if (scratch_.indexes[vertex] != RepairScratch::untouched) return false;
    scratch_.indexes[vertex] = static_cast<std::uint32_t>(scratch_.touched.size());
    scratch_.touched.push_back({vertex, 0});
    return true;
  }

  void set_distance(Vertex vertex, Length new_distance) {
    scratch_.shifts[vertex] += new_distance - distance(vertex);
    this->distances[vertex] = static_cast<Distance>(new_distance);
    moved_ = true;
  }

  std::uint32_t count_parents(Vertex vertex) {
    const Length target = distance(vertex);
    std::uint32_t count = 0;
    scan(graph_.in(vertex), [&](std::uint32_t, Vertex neighbour, Length length) {
      count += distance(neighbour) + length <= target;
    });
    return count;
  }

  // Lists the targets whose distance may have grown, each after all its former parents.
  bool invalidate_targets() {
    for (const Change& change : graph_.changes()) {
      if (change.former_length == 0 ||
          distance(change.tail) + change.former_length != distance(change.head) ||
          !touch(change.head)) {
        continue;
      }
      scratch_.touched.back().parent_count = count_parents(change.head);
      if (scratch_.touched.back().parent_count == 0) scratch_.invalidated.push_back(change.head);
    }
    for (std::size_t next = 0; next < scratch_.invalidated.size(); ++next) {
      // Each invalidated target will be scanned three more times.
      if (4 * work_ > budget_) return false;
      const Length from = distance(scratch_.invalidated[next]);
      scan(graph_.out(scratch_.invalidated[next]), [&](std::uint32_t, Vertex child, Length length) {
        if (from + length > distance(child) || distance(child) == infinity) return;
        if (touch(child)) scratch_.touched.back().parent_count = count_parents(child);
        if (--scratch_.touched[scratch_.indexes[child]].parent_count == 0) {
          scratch_.invalidated.push_back(child);
        }
      });
    }
    return true;
  }

  void relax(Vertex vertex, Length candidate) {
    if (candidate > distance(vertex) || candidate >= infinity) return;
    touch(vertex);
    if (candidate == distance(vertex)) return;
    set_distance(vertex, candidate);
    scratch_.heap.push(candidate, vertex);
    work_ += cost::heap_item;
  }

  void relax_out_arcs(Vertex vertex) {
    const Length from = distance(vertex);
    scan(graph_.out(vertex),
         [&](std::uint32_t, Vertex neighbour, Length length) { relax(neighbour, from + length); });
  }

  bool search_again() {
    // Taken in their old order, most invalidated targets get their true distance at once, and only
    // the others go through the heap.
    for (const Vertex vertex : scratch_.invalidated) set_distance(vertex, infinity);
    for (const Vertex vertex : scratch_.invalidated) {
      Length best = infinity;
      scan(graph_.in(vertex), [&](std::uint32_t, Vertex neighbour, Length length) {
        best = std::min(best, distance(neighbour) + length);
      });
      set_distance(vertex, best);
    }
    for (const Vertex vertex : scratch_.invalidated) relax_out_arcs(vertex);
    for (const Change& change : graph_.changes()) {
      if (change.length != 0) relax(change.head, distance(change.tail) + change.length);
    }
    while (!scratch_.heap.empty()) {
      if (too_costly()) return false;
      const auto [candidate, vertex] = scratch_.heap.pop();
      if (candidate == distance(vertex)) relax_out_arcs(vertex);
    }
    return true;
  }

  void compare(const DagArc& arc, bool was_in_dag, bool is_in_dag) {
    if (was_in_dag == is_in_dag) return;
    (is_in_dag ? scratch_.change.gained : scratch_.change.lost).push_back(arc);
  }

  bool find_dag_change() {
    for (const auto& [tail, head, id, former_length, length] : graph_.changes()) {
      compare({tail, head, id},
              former_length != 0 && former_distance(tail) + former_length == former_distance(head),
              length != 0 && distance(tail) + length == distance(head));
    }
    if (!moved_) return true;
    for (const auto [head, parent_count] : scratch_.touched) {
      if (too_costly()) return false;
      const Length former_target = former_distance(head);
      const Length target = distance(head);
      const Neighbours& arcs = graph_.in(head);
      scan(arcs, [&, vertex = head](std::uint32_t index, Vertex tail, Length length) {
        const bool was_in_dag = former_distance(tail) + length == former_target;
        const bool is_in_dag = distance(tail) + length == target;
        if (was_in_dag != is_in_dag && !graph_.is_changed(arcs.ids()[index])) {
          compare({tail, vertex, arcs.ids()[index]}, was_in_dag, is_in_dag);
        }
      });
    }
    return true;
  }

  Vertex source_;
  const Graph& graph_;
  Length uniform_length_;
  RepairScratch& scratch_;
  std::size_t budget_;
  std::size_t work_;
  bool moved_ = false;
  // Whether the Rescorer will use the ids of arcs.
  bool needs_arcs_ = false;
};

}  // namespace ffddb::rows
