#include "pairs/graph.hpp"

#include <type_traits>

#include "common/counting_sort.hpp"

namespace ffddb::pairs {
namespace {

// Above this many added or removed edges, one pass over the graph is quicker than an edit for each.
constexpr std::size_t most_single_edits = 16;

template <class Distance>
bool has_arc_at(const BasicCsrGraph<Distance>& graph, std::size_t position, Vertex tail,
                Vertex head) {
  return position < graph.starts[tail + 1] && graph.heads[position] == head;
}

template <class Distance>
void set_arc(BasicCsrGraph<Distance>& graph, const BasicArc<Distance>& arc, ArcId id) {
  const std::size_t position = graph.position(arc.tail, arc.head);
  const auto at = [&](auto& column) {
    return column.begin() + static_cast<std::ptrdiff_t>(position);
  };
  const std::span later_starts = std::span(graph.starts).subspan(arc.tail + 1);
  if (!has_arc_at(graph, position, arc.tail, arc.head)) {
    graph.heads.insert(at(graph.heads), arc.head);
    graph.lengths.insert(at(graph.lengths), arc.length);
    graph.ids.insert(at(graph.ids), id);
    for (std::size_t& start : later_starts) ++start;
  } else if (arc.length == 0) {
    graph.heads.erase(at(graph.heads));
    graph.lengths.erase(at(graph.lengths));
    graph.ids.erase(at(graph.ids));
    for (std::size_t& start : later_starts) --start;
  } else {
    graph.lengths[position] = arc.length;
  }
  if (!graph.uniform || graph.size() < 2) return graph.update_uniform();
  graph.uniform = arc.length == 0 || arc.length == graph.lengths[position == 0 ? 1 : 0];
}

// Returns the graph with the changes, which are sorted by tail and head. The ids are left out.
template <class Distance>
BasicCsrGraph<Distance> merged(const BasicCsrGraph<Distance>& graph,
                               std::span<const BasicArc<Distance>> changes) {
  BasicCsrGraph<Distance> result;
  result.reserve(graph.size() + changes.size());
  auto change = changes.begin();
  for (Vertex tail = 0; tail < graph.slots(); ++tail) {
    std::size_t index = graph.starts[tail];
    const auto copy_heads_below = [&](Vertex limit) {
      for (; index < graph.starts[tail + 1] && graph.heads[index] < limit; ++index) {
        result.add_arc(graph.heads[index], graph.lengths[index], no_arc);
      }
    };
    for (; change != changes.end() && change->tail == tail; ++change) {
      copy_heads_below(change->head);
      if (has_arc_at(graph, index, tail, change->head)) ++index;
      if (change->length != 0) result.add_arc(change->head, change->length, no_arc);
    }
    copy_heads_below(~Vertex{0});
    result.end_vertex();
  }
  return result;
}

}  // namespace

template <class Distance>
Graph<Distance>::Graph(std::size_t slots, const BasicArcColumns<Distance>& arcs, bool directed)
    : directed_(directed), forward_(Csr::from_arcs(slots, arcs)) {
  number_edges();
}

template <class Distance>
void Graph<Distance>::number_edges() {
  free_ids_.clear();
  ArcId next_id = 1;
  // In an undirected graph, the arcs to lesser vertices are met in the order of their positions.
  LargeVector<std::size_t> next_reverse = forward_.starts;
  for (Vertex tail = 0; tail < slots(); ++tail) {
    for (std::size_t index = forward_.starts[tail]; index < forward_.starts[tail + 1]; ++index) {
      const Vertex head = forward_.heads[index];
      if (!directed_ && head < tail) continue;
      forward_.ids[index] = next_id++;
      if (directed_) continue;
      const std::size_t reverse = next_reverse[head]++;
      if (!has_arc_at(forward_, reverse, head, tail) ||
          forward_.lengths[reverse] != forward_.lengths[index]) {
        throw std::invalid_argument("an undirected edge lacks one of its arcs");
      }
      forward_.ids[reverse] = forward_.ids[index];
    }
  }
  id_limit_ = next_id;
  if (directed_) {
    backward_ = forward_.reversed();
  } else if (forward_.size() != 2 * (id_limit_ - 1)) {
    throw std::invalid_argument("an undirected edge lacks one of its arcs");
  }
}

template <class Distance>
std::size_t Graph<Distance>::bytes() const {
  const std::size_t per_arc = sizeof(Vertex) + sizeof(Distance) + sizeof(ArcId);
  return (directed_ ? 2 : 1) * (slots() * sizeof(std::size_t) + forward_.size() * per_arc);
}

template <class Distance>
void Graph<Distance>::grow(std::size_t slots) {
  forward_.starts.resize(slots + 1, forward_.size());
  mutable_backward().starts.resize(slots + 1, forward_.size());
}

template <class Distance>
std::pair<ArcId, Distance> Graph<Distance>::find(Vertex tail, Vertex head) const {
  const std::size_t position = forward_.position(tail, head);
  if (!has_arc_at(forward_, position, tail, head)) return {no_arc, 0};
  return {forward_.ids[position], forward_.lengths[position]};
}

template <class Distance>
ArcId Graph<Distance>::set(const Edge& edge) {
  ArcId id = find(edge.tail, edge.head).first;
  if (id == no_arc && edge.length == 0) return id;
  if (edge.length == 0) {
    free_ids_.push_back(id);
  } else if (id == no_arc && free_ids_.empty()) {
    id = static_cast<ArcId>(id_limit_++);
  } else if (id == no_arc) {
    id = free_ids_.back();
    free_ids_.pop_back();
  }
  set_arc(forward_, edge, id);
  set_arc(mutable_backward(), {edge.head, edge.tail, edge.length}, id);
  return id;
}

template <class Distance>
void Graph<Distance>::set_all(std::span<const Edge> edges) {
  std::size_t moves = 0;
  for (const Edge& edge : edges) {
    moves += edge.length == 0 || find(edge.tail, edge.head).first == no_arc;
    if (moves > most_single_edits) break;
  }
  if (moves <= most_single_edits && edges.size() < edge_count() / 8 + most_single_edits) {
    for (const Edge& edge : edges) set(edge);
    return;
  }
  std::vector<Edge> arcs(edges.begin(), edges.end());
  for (const Edge& edge : directed_ ? edges.first(0) : edges) {
    arcs.push_back({edge.head, edge.tail, edge.length});
  }
  counting_sort(arcs, &Edge::head, slots());
  counting_sort(arcs, &Edge::tail, slots());
  forward_ = merged<Distance>(forward_, arcs);
  number_edges();
}

template <class Distance>
void Graph<Distance>::rescale(Length factor) {
  if constexpr (std::is_same_v<Distance, Length>) {
    for (Csr* graph : {&forward_, &backward_}) {
      for (Length& length : graph->lengths) length *= factor;
    }
  } else {
    throw std::invalid_argument("wide lengths cannot be rescaled");
  }
}

template class Graph<Length>;
template class Graph<WideLength>;

}  // namespace ffddb::pairs
