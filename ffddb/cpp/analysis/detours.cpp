#include "analysis/detours.hpp"

#include "analysis/sources.hpp"

namespace ffddb::analysis {

template <class Distance>
void Detours<Distance>::start(Vertex source) {
  const SearchLimits<Distance> limits = network_.limits();
  search_.run(network_.graph().forward(), source, limits);
  tree_.build(search_.dag(), network_.graph().slots());
  list_arcs(true, arcs_in_);
  list_arcs(false, arcs_out_);

  const Node count = tree_.size();
  targets_.resize(count);
  subtrees_.resize(count);
  descendants_.assign(count, {});
  delays_.resize(count);
  for (Node node = count - 1; node > 0; --node) {
    const Vertex vertex = tree_[node].vertex;
    const Distance& distance = search_.distances()[vertex];
    targets_[node] = {network_.selection().target_weights[vertex], as_double(distance),
                      limits.radius - distance};
    Totals& subtree = subtrees_[node] = descendants_[node];
    subtree.if_cut.add(if_cut(node));
    for (const auto& arc : arcs_in_.at(node)) subtree.tails.add({arc.neighbour, arc.neighbour});
    descendants_[tree_[node].parent].add(subtree);
  }
}

template <class Distance>
void Detours<Distance>::list_arcs(bool inward, Arcs& list) const {
  const auto& graph = inward ? network_.graph().backward() : network_.graph().forward();
  const std::span distances = search_.distances();
  const SearchLimits<Distance> limits = network_.limits();
  list.starts.assign(1, 0);
  list.arcs.clear();
  for (Node node = 0; node < tree_.size(); ++node) {
    const Vertex vertex = tree_[node].vertex;
    for (std::size_t index = graph.starts[vertex]; index < graph.starts[vertex + 1]; ++index) {
      const Vertex neighbour = graph.heads[index];
      const Vertex tail = inward ? neighbour : vertex;
      const Vertex head = inward ? vertex : neighbour;
      const Distance through = distances[tail] + graph.lengths[index];
      if (through > limits.radius) continue;
      if (is_terminal(limits.terminals, tail) && tail != tree_[0].vertex) continue;
      const bool is_shortest = at_most(through, distances[head]);
      if (is_shortest && tree_[tree_.node_of(head)].parent == tree_.node_of(tail)) continue;
      list.arcs.push_back({tree_.node_of(neighbour), is_shortest ? 0 : through - distances[head]});
    }
    list.starts.push_back(list.arcs.size());
  }
}

// Where no other arc enters a subtree, all of it is cut off. Paths and trees then need no search.
template <class Distance>
Loss Detours<Distance>::without_arc_into(Node node) {
  const Totals& subtree = subtrees_[node];
  return subtree.tails.within(node, tree_[node].end) ? subtree.if_cut : search_subtree(node, node);
}

template <class Distance>
Loss Detours<Distance>::without(Node node) {
  const Totals& below = descendants_[node];
  return below.tails.within(node, tree_[node].end) ? below.if_cut : search_subtree(node, node + 1);
}

// Dijkstra's search of the root's subtree from `begin` on, which leaves the root out if it is
// closed.
template <class Distance>
Loss Detours<Distance>::search_subtree(Node root, Node begin) {
  const Node end = tree_[root].end;
  enter_subtree(root, begin);
  Loss loss;
  settled_.clear();
  for (std::size_t next = 0; !heap_.empty() && settled_.size() < end - begin;) {
    const auto nearest = heap_.pop();
    settle(nearest.value, nearest.key, loss);
    for (; next < settled_.size(); ++next) {
      for (const auto& arc : arcs_out_.at(settled_[next])) {
        const Node head = arc.neighbour;
        const Distance delay = nearest.key + arc.delay;
        if (head < begin || head >= end || delay >= delays_[head]) continue;
        if (arc.delay == 0) {
          settle(head, delay, loss);
        } else {
          delays_[head] = delay;
          heap_.push(delay, head);
        }
      }
    }
  }
  if (settled_.size() == end - begin) return loss;
  for (Node node = begin; node < end; ++node) {
    if (delays_[node] != 0) loss.add(if_cut(node));
  }
  return loss;
}

// Puts in the heap the nodes that an arc from outside the subtree reaches.
template <class Distance>
void Detours<Distance>::enter_subtree(Node root, Node begin) {
  const Node end = tree_[root].end;
  heap_.clear();
  std::fill(delays_.begin() + begin, delays_.begin() + end, infinite<Distance>);
  for (Node node = begin; node < end;) {
    if (subtrees_[node].tails.within(root, end)) {
      node = tree_[node].end;
      continue;
    }
    Distance& delay = delays_[node];
    for (const auto& arc : arcs_in_.at(node)) {
      if (arc.neighbour < root || arc.neighbour >= end) delay = std::min(delay, arc.delay);
    }
    if (delay != infinite<Distance>) heap_.push(delay, node);
    ++node;
  }
}

// Shortest paths lead from a node to all that it dominates, so those are settled with it.
template <class Distance>
void Detours<Distance>::settle(Node first, const Distance& delay, Loss& loss) {
  const double extra = as_double(delay);
  for (Node node = first, end = tree_[first].end; node < end;) {
    if (delays_[node] == 0) {
      node = tree_[node].end;
      continue;
    }
    const Target& target = targets_[node];
    if (delay > target.most_delay) {
      loss.add(if_cut(node));
    } else {
      loss.extra_distance += target.weight * extra;
      // This is 1 / d - 1 / (d + extra), without the cancellation.
      loss.efficiency += target.weight * extra / (target.distance * (target.distance + extra));
    }
    delays_[node] = 0;
    settled_.push_back(node++);
  }
}

template class Detours<Length>;
template class Detours<WideLength>;

}  // namespace ffddb::analysis
