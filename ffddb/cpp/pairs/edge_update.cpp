#include "pairs/edge_update.hpp"

#include <numeric>

namespace ffddb::pairs {

template <class Distance>
bool EdgeUpdate<Distance>::run(const BasicArc<Distance>& edge, Effort& effort,
                               std::size_t most_searches) {
  Graph<Distance>& graph = context_.graph;
  const auto or_infinite = [](Distance length) {
    return length == 0 ? infinite<Distance> : length;
  };
  const auto [former_id, former_length] = graph.find(edge.tail, edge.head);
  if (former_length == edge.length) return true;
  ends_ = {edge.tail, edge.head};
  shorter_ = std::min(or_infinite(former_length), or_infinite(edge.length));
  longer_ = std::max(or_infinite(former_length), or_infinite(edge.length));
  sign_ = shorter_ == edge.length ? Sign::plus : Sign::minus;
  effort_ = effort;
  most_searches_ = most_searches;

  LargeVector<Flow>& edge_sums = context_.sums.edges;
  id_ = former_id == no_arc ? graph.set(edge) : former_id;
  if (!edge_sums.empty()) edge_sums.resize(graph.id_limit());
  bool finished = false;
  graph.without(edge.tail, edge.head, [&] { finished = update_sums(); });
  graph.set(edge);
  // The next edge with this id must not inherit the rounding errors.
  if (edge.length == 0 && !edge_sums.empty()) edge_sums[id_] = 0;
  effort = effort_;
  return finished;
}

template <class Distance>
bool EdgeUpdate<Distance>::update_sums() {
  if (shorter_ > context_.cutoff) return true;
  // Most edges of a dense graph are longer than some path between their ends, and change nothing.
  BasicSearch<Distance>& search = sides_[0].across;
  search.find_distances(graph_across(0), ends_[0], limits(shorter_));
  if (!at_most(shorter_, search.distances()[ends_[1]])) {
    ++effort_.searches;
    return true;
  }
  find_sides();
  const bool bridge = is_bridge();
  if (context_.graph.directed() || context_.weights.symmetric()) return score_pairs(false, bridge);
  return score_pairs(false, bridge) && score_pairs(true, bridge);
}

template <class Distance>
Distance EdgeUpdate<Distance>::through(const Distance& to_edge, const Distance& length,
                                       const Distance& from_edge) const {
  // In two steps, since the sum of three lengths could overflow.
  const Distance to_far_end = to_edge + length;
  if (to_far_end > context_.cutoff || to_far_end + from_edge > context_.cutoff) {
    return infinite<Distance>;
  }
  return to_far_end + from_edge;
}

template <class Distance>
void EdgeUpdate<Distance>::find_sides() {
  // In an undirected graph, a search away from the edge also goes across it.
  const std::size_t searches = context_.graph.directed() ? 4 : 2;
  context_.pool.parallel_for(nullptr, searches, [&](std::size_t index, unsigned) {
    const std::size_t side = index % 2;
    BasicSearch<Distance>& search = index < 2 ? sides_[side].outward : sides_[side].across;
    const std::size_t way = index < 2 ? 1 - side : side;
    search.find_distances(graph_across(way), ends_[side], limits(context_.cutoff),
                          &graph_across(1 - way));
  });
  effort_.searches += searches;
  context_.pool.parallel_for(nullptr, 2, [&](std::size_t side, unsigned) { find_side(side); });
}

template <class Distance>
void EdgeUpdate<Distance>::find_side(std::size_t index) {
  Side& side = sides_[index];
  const std::size_t slots = context_.graph.slots();
  const Terminals terminals = context_.weights.terminals();
  const std::span to_near_end = side.outward.distances();
  const std::span to_far_end = root_search(1 - index).distances();
  side.members.start(slots);
  // No path crosses a terminal to get to the edge, so a terminal is alone on its side.
  if (!is_terminal(terminals, ends_[index])) {
    for (const Vertex vertex : side.outward.dag().order) {
      const Distance length = to_near_end[vertex] + shorter_;
      if (length <= context_.cutoff && at_most(length, to_far_end[vertex]))
        side.members.mark(vertex);
    }
  }
  const Dag& dag = side.members.collect(side.outward, graph_across(index), terminals);
  side.paths.count_paths(dag, slots, context_.weights.exact_count_limit(dag));
  side.links.assign(dag, slots);
  side.distances.clear();
  for (const Vertex vertex : dag.order) side.distances.push_back(to_near_end[vertex]);
}

// Whether every path from one side to the other uses the edge, and all of those paths count.
template <class Distance>
bool EdgeUpdate<Distance>::is_bridge() {
  if (root_search(0).distances()[ends_[1]] != infinite<Distance>) return false;
  const Distance& length = longer_ == infinite<Distance> ? shorter_ : longer_;
  if (through(sides_[0].distances.back(), length, sides_[1].distances.back()) ==
      infinite<Distance>) {
    return false;
  }
  const BasicCsrGraph<Distance>& graph = context_.graph.forward();
  std::vector<Vertex> queue = sides_[0].vertices();
  const std::size_t sources = queue.size();
  // With a cutoff, this must not take longer than the searches that it could save.
  const std::size_t most = 8 * (root_search(0).dag().order.size() + sources * sources);
  reached_.resize(graph.slots());
  for (const Vertex vertex : queue) reached_[vertex] = 1;
  for (std::size_t next = 0; next < queue.size() && queue.size() <= most; ++next) {
    const Vertex tail = queue[next];
    if (next >= sources && is_terminal(context_.weights.terminals(), tail)) continue;
    for (std::size_t index = graph.starts[tail]; index < graph.starts[tail + 1]; ++index) {
      if (std::exchange(reached_[graph.heads[index]], 1) == 0) queue.push_back(graph.heads[index]);
    }
  }
  const bool bridge =
      queue.size() <= most &&
      std::ranges::none_of(sides_[1].vertices(), [&](Vertex vertex) { return reached_[vertex]; });
  for (const Vertex vertex : queue) reached_[vertex] = 0;
  return bridge;
}

template <class Distance>
bool EdgeUpdate<Distance>::score_pairs(bool reversed, bool bridge) {
  const PairWeights& weights = context_.weights;
  // In an undirected graph, one pass can stand for both orders of each pair.
  const std::uint64_t orders = !context_.graph.directed() && weights.symmetric() ? 2 : 1;
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    Side& side = sides_[index];
    const bool of_sources = (index == 0) != reversed;
    const auto by_vertex = of_sources ? weights.of_sources() : weights.of_targets();
    side.weights.clear();
    for (const Vertex vertex : side.vertices()) {
      side.weights.push_back(by_vertex[vertex] * (of_sources ? orders : 1));
      effort_.sources += by_vertex[vertex] != 0 && (of_sources || orders == 2);
    }
    side.moved.assign(side.weights.size(), {});
  }
  const std::size_t earlier_pairs = effort_.pairs;
  if (bridge) {
    score_bridge();
  } else if (!score_by_searches()) {
    return false;
  }
  effort_.pairs += (orders - 1) * (effort_.pairs - earlier_pairs);
  add_flow_through_edge(reversed);
  return true;
}

// Every pair across a bridge uses it whenever it exists, so no search is needed.
template <class Distance>
void EdgeUpdate<Distance>::score_bridge() {
  effort_.pairs += sides_[0].weights.size() * sides_[1].weights.size();
  if (longer_ != infinite<Distance>) return;
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    const std::vector<std::uint64_t>& partners = sides_[1 - index].weights;
    const Flow total = std::reduce(partners.begin(), partners.end(), Flow{0});
    Side& side = sides_[index];
    for (Member member = 0; member < side.weights.size(); ++member) {
      side.moved[member] = {total * side.weights[member], total * side.weights[member]};
    }
  }
}

template <class Distance>
bool EdgeUpdate<Distance>::score_by_searches() {
  for (Side& side : sides_) side.ranges.assign(side.weights.size(), infinite<Distance>);
  schedule_.start({&sides_[0].links, &sides_[1].links}, {sides_[0].weights, sides_[1].weights});
  searches_.start(context_.graph.forward(), context_.weights.terminals(),
                  root_search(0).dag().order.size());
  std::vector<lanes::Request<Distance>> searches;
  for (;;) {
    const std::span<const Schedule::Task> batch = schedule_.next_batch(searches_.uses_lanes());
    if (batch.empty()) return true;
    // The roots' searches are those that found the sides.
    if (batch.front().member != 0) effort_.searches += batch.size();
    if (effort_.searches > most_searches_) return false;
    if (batch.front().member == 0) {
      context_.pool.parallel_for(nullptr, batch.size(), [&](std::size_t index, unsigned worker) {
        score_search(batch[index], root_search(batch[index].side), scratch_[worker]);
      });
    } else {
      searches.clear();
      for (const Schedule::Task& task : batch) {
        pass_range_to_children(task);
        searches.push_back({&graph_across(task.side), &graph_across(1 - task.side),
                            sides_[task.side].vertices()[task.member], radius_of(task),
                            task.group});
      }
      searches_.run(searches,
                    [&](std::size_t index, const BasicSearch<Distance>& search, unsigned worker) {
                      score_search(batch[index], search, scratch_[worker]);
                    });
    }
    for (const Schedule::Task& task : batch) pass_range_to_children(task);
  }
}

template <class Distance>
void EdgeUpdate<Distance>::pass_range_to_children(Schedule::Task task) {
  Side& side = sides_[task.side];
  for (const Member child : side.links.children(task.member)) {
    side.ranges[child] = std::min(side.ranges[child], side.ranges[task.member]);
  }
}

template <class Distance>
Distance EdgeUpdate<Distance>::radius_of(Schedule::Task task) const {
  const Side& side = sides_[task.side];
  const Distance range = std::min(side.ranges[task.member], side.ranges[0]);
  return std::min(side.distances[task.member] + range + tolerance<Distance>, context_.cutoff);
}

template <class Distance>
void EdgeUpdate<Distance>::score_search(Schedule::Task task, const BasicSearch<Distance>& search,
                                        Scratch& scratch) {
  Side& side = sides_[task.side];
  list_partners(task, search, scratch);
  if (!scratch.rerouted.empty()) divide_rerouted(task, search, scratch);

  const std::scoped_lock lock(mutex_);
  if (!scratch.rerouted.empty()) {
    scratch.accumulator.add_flow(scratch.ancestors.dag(), scratch.weights, opposite(sign_),
                                 context_.sums);
  }
  for (const Partner& partner : scratch.partners) {
    for (Moved* moved : {&side.moved[task.member], &sides_[1 - task.side].moved[partner.member]}) {
      moved->through += partner.moved.through;
      moved->connected += partner.moved.connected;
    }
  }
}

// Finds the affected pairs of the searched vertex, reports them to the schedule, and lists those
// that this search must score. A rerouted pair is listed with its whole weight.
template <class Distance>
void EdgeUpdate<Distance>::list_partners(Schedule::Task task, const BasicSearch<Distance>& search,
                                         Scratch& scratch) {
  Side& side = sides_[task.side];
  const Side& other = sides_[1 - task.side];
  const Distance own_distance = side.distances[task.member];
  const std::uint64_t own_weight = side.weights[task.member];
  const std::uint32_t own_turn = schedule_.turn(task.side, task.member);
  const Distance radius = own_distance + std::min(side.ranges[task.member], side.ranges[0]);
  const Distance to_far_end = own_distance + shorter_;
  const Distance* const distances = search.distances().data();
  Distance farthest = own_distance;
  std::int32_t pending = 0;
  scratch.partners.clear();
  scratch.rerouted.clear();
  for (Member member = 0; member < other.distances.size(); ++member) {
    const Distance shortest = to_far_end + other.distances[member];
    if (shortest > context_.cutoff || !at_most(shortest, radius)) break;
    const Distance around = distances[other.vertices()[member]];
    if (!at_most(shortest, around)) continue;
    const Distance longest = through(own_distance, longer_, other.distances[member]);
    farthest = std::max(farthest, std::min(around, longest));
    if (schedule_.turn(1 - task.side, member) < own_turn) {
      if (own_weight != 0) schedule_.add_pending(1 - task.side, member, -1);
      continue;
    }
    if (other.weights[member] == 0) continue;
    ++pending;
    const Flow weight = Flow{own_weight} * other.weights[member];
    // If even the longer edge is the shortest way, the pair keeps its paths.
    if (weight == 0 || !at_most(around, longest)) continue;
    const bool has_way_around = around != infinite<Distance>;
    if (has_way_around) scratch.rerouted.push_back(scratch.partners.size());
    scratch.partners.push_back({member, {weight, has_way_around ? 0 : weight}});
  }
  schedule_.add_pending(task.side, task.member, pending);
  // The root's range is read by all searches on its side, but the root is in a batch before them.
  side.ranges[task.member] = farthest - own_distance;
  const std::scoped_lock lock(mutex_);
  if (own_weight != 0) effort_.pairs += static_cast<std::size_t>(pending);
}

// Replaces the weight of each rerouted pair with the part that moves, and prepares the flow of that
// part along the paths around the edge.
template <class Distance>
void EdgeUpdate<Distance>::divide_rerouted(Schedule::Task task, const BasicSearch<Distance>& search,
                                           Scratch& scratch) {
  const Side& side = sides_[task.side];
  const Side& other = sides_[1 - task.side];
  const std::size_t slots = context_.graph.slots();
  scratch.ancestors.start(slots);
  for (const std::size_t index : scratch.rerouted) {
    scratch.ancestors.mark(other.vertices()[scratch.partners[index].member]);
  }
  const Dag& dag =
      scratch.ancestors.collect(search, graph_across(1 - task.side), context_.weights.terminals());
  const std::uint64_t exact_limit = context_.weights.exact_count_limit(dag);
  scratch.accumulator.count_paths(dag, slots, exact_limit);

  scratch.weight_at.resize(slots);
  const Distance own_distance = side.distances[task.member];
  for (const std::size_t index : scratch.rerouted) {
    const Member member = scratch.partners[index].member;
    const Vertex vertex = other.vertices()[member];
    const Distance around = search.distances()[vertex];
    const bool shorter_ties =
        at_most(around, through(own_distance, shorter_, other.distances[member]));
    const bool longer_ties =
        at_most(through(own_distance, longer_, other.distances[member]), around);
    Flow& weight = scratch.partners[index].moved.through;
    if (shorter_ties || longer_ties) {
      const Flow share =
          share_through_edge(weight, {side.paths, side.vertices()[task.member]},
                             {other.paths, vertex}, {scratch.accumulator, vertex}, exact_limit);
      weight = (shorter_ties ? share : weight) - (longer_ties ? share : 0);
    }
    scratch.weight_at[vertex] = weight;
  }
  scratch.weights.clear();
  for (const Vertex vertex : dag.order) {
    scratch.weights.push_back(std::exchange(scratch.weight_at[vertex], 0));
  }
}

// A path through the edge is a path on one side, the edge, and a path on the other side. So one
// accumulation on each side scores the paths of all pairs.
template <class Distance>
void EdgeUpdate<Distance>::add_flow_through_edge(bool reversed) {
  Sums& sums = context_.sums;
  const bool both_orders = !context_.graph.directed() && context_.weights.symmetric();
  std::vector<Flow>& weights = scratch_[0].weights;
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    Side& side = sides_[index];
    const bool of_sources = (index == 0) != reversed;
    weights.clear();
    for (Member member = 0; member < side.moved.size(); ++member) {
      const auto [flow, connected] = side.moved[member];
      weights.push_back(flow);
      if (connected == 0) continue;
      Sums::OfVertex& ends = sums.vertices[side.vertices()[member]];
      const Flow change = with_sign(both_orders ? connected / 2 : connected, sign_);
      if (of_sources || both_orders) ends.reaches += change;
      if (!of_sources || both_orders) ends.reached_by += change;
    }
    const Flow through_root = side.paths.add_flow(side.members.dag(), weights, sign_, sums);
    sums.vertices[ends_[index]].betweenness += with_sign(through_root, sign_);
    if (index == 0 && !sums.edges.empty()) {
      sums.edges[id_] += with_sign(through_root + side.moved[0].through, sign_);
    }
  }
}

template class EdgeUpdate<Length>;
template class EdgeUpdate<WideLength>;

}  // namespace ffddb::pairs
