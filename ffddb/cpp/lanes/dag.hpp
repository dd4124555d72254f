// The shortest paths from up to 16 sources, found together and held as one DAG.
//
// A node of this DAG is a *visit*: a vertex, with the lanes whose search passes it at one time.
// Nearby sources have much the same shortest paths, so a vertex needs few visits.
#pragma once

#include <bit>
#include <utility>

#include "common/csr_graph.hpp"
#include "common/for_each_if.hpp"
#include "common/heap.hpp"
#include "lanes/vectors.hpp"

namespace ffddb::lanes {

// Distances are held in doubles, so no sum of lengths may reach this.
inline constexpr Length longest_distance = Length{1} << 52;

// Its methods are always inlined, so that they are compiled for their caller's instruction set.
template <class Instructions>
class LaneDag {
 public:
  using Vector = lanes::Vector<Instructions>;

  struct Visit {
    Vertex vertex;
    Mask lanes;
    std::uint32_t arcs_end;
  };

  // After a breadth-first search, an arc belongs to all the lanes that its two visits share.
  struct Arc {
    std::uint32_t head_visit;
    ArcId id;
  };

  // The sources come first, and each visit comes after all its parents.
  std::vector<Visit> visits;
  // By visit: the number of shortest paths in its lanes, and 0 in the others.
  std::vector<Vector> paths;
  // Grouped by the visit of their tail.
  std::vector<Arc> arcs;
  // By arc, unless the search was breadth first: the lanes that it belongs to.
  std::vector<Mask> arc_lanes;

  // Returns false if the search needs too much memory, or is no faster than one for each source.
  [[gnu::always_inline]] bool search(const CsrGraph& graph, std::span<const Vertex> sources,
                                     Length radius) {
    // Memory that is never written costs nothing, whereas growing would leave copies behind.
    paths.reserve(std::min(graph.slots() * lane_count, most_visits));
    start(graph.slots(), sources);
    if (graph.uniform) return breadth_first(graph, radius / graph.lengths.front());
    if (!correct_labels(graph, as_double(radius))) return false;
    link_visits(graph);
    return true;
  }

  // A quicker search, with a radius for each lane. It finds only the distances.
  [[gnu::always_inline]] bool find_distances(const CsrGraph& graph, std::span<const Vertex> sources,
                                             std::span<const Length> radii,
                                             ReachedByLane& reached) {
    start(graph.slots(), sources);
    Vector by_lane;
    for (std::size_t lane = 0; lane < radii.size(); ++lane) {
      by_lane.set(lane, as_double(radii[lane]));
      reached[lane].clear();
    }
    if (!correct_labels(graph, by_lane)) return false;
    for (const Visit& visit : visits) {
      const Vector& distances = distances_[visit.vertex];
      for_each_lane(visit.lanes, [&](std::size_t lane) {
        const auto distance = static_cast<std::int64_t>(distances.get(lane));
        reached[lane].push_back({visit.vertex, static_cast<Length>(distance)});
      });
    }
    return true;
  }

 private:
  // Beyond this many scans of each vertex on average, the lanes save no time.
  static constexpr std::size_t most_scans_per_vertex = 6;

  struct Label {
    // Its distance from the nearest source.
    Length key;
    // The lanes whose distance has been set since the vertex was last scanned.
    Mask pending;
  };

  static double as_double(Length length) {
    return static_cast<double>(static_cast<std::int64_t>(std::min(length, longest_distance)));
  }

  void start(std::size_t slots, std::span<const Vertex> sources) {
    seen_.resize(slots);
    latest_visits_.resize(slots);
    for (const Visit& visit : visits) seen_[visit.vertex] = 0;
    for (const Visit& visit : visits) latest_visits_[visit.vertex] = 0;
    visits.clear();
    paths.clear();
    arcs.clear();
    arc_lanes.clear();
    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      visits.push_back({sources[lane], static_cast<Mask>(1 << lane), 0});
      paths.emplace_back().set(lane, 1);
    }
  }

  // A visit is a vertex at one level (Then, Günnemann, Kemper and Neumann, 2017).
  [[gnu::always_inline]] bool breadth_first(const CsrGraph& graph, std::size_t most_levels) {
    Mask* const seen = seen_.data();
    for (const Visit& source : visits) seen[source.vertex] = source.lanes;
    for (std::size_t begin = 0, level = 0; begin < visits.size(); ++level) {
      const std::size_t end = visits.size();
      for (std::size_t visit = begin; visit < end; ++visit) {
        const Mask lanes = level < most_levels ? visits[visit].lanes : Mask{0};
        const Vector tail_paths = paths[visit];
        const std::size_t start = graph.starts[visits[visit].vertex];
        const std::size_t degree = lanes == 0 ? 0 : graph.starts[visits[visit].vertex + 1] - start;
        const Vertex* const heads = graph.heads.data() + start;
        const ArcId* const ids = graph.ids.data() + start;
        for_each_if(
            degree, [=](std::size_t index) { return (lanes & ~seen[heads[index]]) != 0; },
            [&](std::size_t index) {
              std::uint32_t& head_visit = latest_visits_[heads[index]];
              if (head_visit < end) {
                head_visit = static_cast<std::uint32_t>(visits.size());
                visits.push_back({heads[index], lanes, 0});
                paths.push_back(tail_paths);
              } else {
                visits[head_visit].lanes |= lanes;
                paths[head_visit] += tail_paths;
              }
              arcs.push_back({head_visit, ids[index]});
            });
        visits[visit].arcs_end = static_cast<std::uint32_t>(arcs.size());
        if (visits.size() > most_visits) return false;
      }
      // The lanes that had reached a vertex before were added too, and are cleared only now.
      for (std::size_t visit = end; visit < visits.size(); ++visit) {
        Mask& seen_lanes = seen[visits[visit].vertex];
        seen_lanes |= visits[visit].lanes &= static_cast<Mask>(~seen_lanes);
        paths[visit] = paths[visit] * Vector::bits_of(visits[visit].lanes);
      }
      begin = end;
    }
    return true;
  }

  // Finds all lanes' distances in the order of Dijkstra's search from the nearest source. A vertex
  // is scanned again whenever a lane finds a shorter path to it, or another one as short. Each scan
  // is listed as a visit, so a lane's last visit to a vertex follows its last to every parent.
  [[gnu::always_inline]] bool correct_labels(const CsrGraph& graph, const Vector& radii) {
    distances_.resize(graph.slots());
    labels_.resize(graph.slots());
    heap_.clear();
    // Until it is reached, a vertex is at the radius, so that no longer path is accepted.
    const Vector unreached = radii;
    std::size_t reached = visits.size();
    for (std::size_t lane = 0; lane < visits.size(); ++lane) {
      const Vertex source = visits[lane].vertex;
      distances_[source] = unreached;
      distances_[source].set(lane, 0);
      labels_[source] = {0, 0};
      seen_[source] = 1;
    }
    for (std::size_t next = 0; next < visits.size(); ++next) {
      const auto [tail, lanes, arcs_end] = visits[next];
      const Vector distances = distances_[tail];
      const Length key = labels_[tail].key;
      for (std::size_t index = graph.starts[tail]; index < graph.starts[tail + 1]; ++index) {
        const Vertex head = graph.heads[index];
        const Length length = graph.lengths[index];
        const Vector candidates = distances + as_double(length);
        const bool is_new = seen_[head] == 0;
        const Vector& known = is_new ? unreached : distances_[head];
        const Mask improved = lanes & candidates.at_most(known);
        if (improved == 0) continue;
        distances_[head] = least(candidates, known);
        Label& label = labels_[head];
        if (is_new) label = {unreachable, 0};
        reached += is_new;
        seen_[head] = 1;
        if (label.pending == 0 || key + length < label.key) {
          label.key = std::min(label.key, key + length);
          heap_.push(label.key, head);
        }
        label.pending |= improved;
      }
      while (next + 1 == visits.size() && !heap_.empty()) {
        const Vertex vertex = heap_.pop().value;
        if (const Mask pending = std::exchange(labels_[vertex].pending, 0)) {
          visits.push_back({vertex, pending, 0});
        }
      }
      if (next > most_scans_per_vertex * (reached + 4 * lane_count) || reached > most_visits) {
        seen_.assign(seen_.size(), 0);
        return false;
      }
    }
    keep_last_visits();
    return visits.size() <= most_visits;
  }

  // Leaves each lane in only its last visit to a vertex.
  void keep_last_visits() {
    for (const Visit& visit : visits) seen_[visit.vertex] = 0;
    for (auto visit = visits.rbegin(); visit != visits.rend(); ++visit) {
      seen_[visit->vertex] |= visit->lanes &= static_cast<Mask>(~seen_[visit->vertex]);
    }
    std::erase_if(visits, [](const Visit& visit) { return visit.lanes == 0; });
  }

  // Finds the arcs that are on shortest paths, and counts the paths.
  [[gnu::always_inline]] void link_visits(const CsrGraph& graph) {
    earlier_visits_.resize(visits.size());
    for (std::uint32_t visit = 0; visit < visits.size(); ++visit) {
      earlier_visits_[visit] = std::exchange(latest_visits_[visits[visit].vertex], visit);
    }
    paths.resize(visits.size());
    for (std::size_t visit = 0; visit < visits.size(); ++visit) {
      // The heads of a visit's arcs are visited a little later.
      distances_[visits[std::min(visit + 400, visits.size() - 1)].vertex].prefetch_lanes();
      const auto [tail, lanes, arcs_end] = visits[visit];
      const Vector distances = distances_[tail];
      const Vector tail_paths = paths[visit];
      for (std::size_t index = graph.starts[tail]; index < graph.starts[tail + 1]; ++index) {
        const Vertex head = graph.heads[index];
        const auto length = as_double(graph.lengths[index]);
        Mask rest = lanes & seen_[head] & (distances + length).at_most(distances_[head]);
        for (std::uint32_t head_visit = latest_visits_[head]; rest != 0;
             head_visit = earlier_visits_[head_visit]) {
          const Mask shared = rest & visits[head_visit].lanes;
          if (shared == 0) continue;
          rest ^= shared;
          paths[head_visit] += tail_paths * Vector::bits_of(shared);
          arcs.push_back({head_visit, graph.ids[index]});
          arc_lanes.push_back(shared);
        }
      }
      visits[visit].arcs_end = static_cast<std::uint32_t>(arcs.size());
    }
  }

  // By vertex: the lanes that have reached it, and its latest visit.
  std::vector<Mask> seen_;
  std::vector<std::uint32_t> latest_visits_;

  // The rest is for graphs whose arcs differ in length. These two are by vertex.
  std::vector<Vector> distances_;
  std::vector<Label> labels_;
  Heap heap_;
  // By visit: the one before it at the same vertex.
  std::vector<std::uint32_t> earlier_visits_;
};

}  // namespace ffddb::lanes
