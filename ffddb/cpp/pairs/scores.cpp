#include "pairs/scores.hpp"

#include "lanes/batches.hpp"
#include "pairs/pendant_trees.hpp"

namespace ffddb::pairs {
namespace {

// Estimated costs, in the units of `search_cost`.
struct Costs {
  // One search of the pair update, which finds only distances but cannot use a pruned graph.
  double search;
  // One search from each source, which is what building the cache of rows takes, and `compute`.
  double load;
  double compute;
  // What the cache of rows would spend on each source that it tests, and on each pair that changes.
  static constexpr double tested_row = 10;
  static constexpr double repaired_row = 1000;
  double repaired_pair;

  template <class Distance>
  Costs(const BasicCsrGraph<Distance>& graph, std::size_t sources) {
    const auto slots = static_cast<double>(graph.slots());
    const auto arcs = static_cast<double>(graph.size());
    search = 1000 + (graph.uniform ? 10 * slots + arcs / 3 : 45 * slots + arcs);
    load = static_cast<double>((sources + 1) *
                               search_cost(graph.slots(), graph.size(), graph.uniform));
    const bool in_lanes = std::is_same_v<Distance, Length> && !is_worth_pruning(graph) &&
                          sources >= lanes::lane_count * lanes::lane_count;
    compute = in_lanes ? load / (graph.uniform ? 4 : 3) : load;
    if (in_lanes && !graph.uniform) search /= 2;
    repaired_pair = 60 + 4 * arcs / (slots + 1);
  }
};

template <class Distance>
Distance radius_of(std::optional<Distance> cutoff) {
  const Distance unlimited = SearchLimits<Distance>{}.radius;
  return cutoff && *cutoff < unlimited ? std::min(*cutoff + tolerance<Distance>, unlimited)
                                       : unlimited;
}

void check_size(const Selection& selection, std::size_t slots) {
  if (selection.source_weights.size() != slots || selection.target_weights.size() != slots ||
      selection.terminals.size() != slots) {
    throw std::invalid_argument("the selection of pairs does not have a value for each slot");
  }
}

}  // namespace

template <class Distance>
Scores<Distance>::Scores(std::size_t slots, const BasicArcColumns<Distance>& arcs, bool directed,
                         Selection selection, std::optional<Distance> cutoff,
                         std::unique_ptr<ThreadPool> pool)
    : pool_(std::move(pool)),
      graph_(slots, arcs, directed),
      weights_(Selection{}),
      cutoff_(radius_of(cutoff)),
      edge_update_({graph_, weights_, cutoff_, sums_, *pool_}) {
  check_size(selection, slots);
  select(std::move(selection));
  sums_.vertices.resize(slots);
}

template <class Distance>
std::size_t Scores<Distance>::memory_bytes() const {
  return graph_.bytes() + sums_.vertices.size() * sizeof(Sums::OfVertex) +
         sums_.edges.size() * sizeof(Flow);
}

template <class Distance>
void Scores<Distance>::select(Selection selection) {
  const PairWeights former = std::exchange(weights_, PairWeights(selection));
  selection_ = std::move(selection);
  sums_.shift(weights_.fraction_bits() - former.fraction_bits());
  needs_computing_ |= !weights_.can_follow(former);
  const auto weights = weights_.of_sources();
  source_count_ = weights.size() - static_cast<std::size_t>(std::ranges::count(weights, 0));
}

template <class Distance>
Brandes<Distance> Scores<Distance>::brandes() const {
  return {graph_.forward(),      limits(), weights_.of_sources(),
          weights_.of_targets(), weights_, *pool_};
}

template <class Distance>
void Scores<Distance>::compute(bool with_edges) {
  sums_.edges.assign(with_edges ? graph_.id_limit() : 0, 0);
  std::optional<PendantTrees<Distance>> trees;
  // Folding takes about as long as a few searches.
  if (cutoff_ == SearchLimits<Distance>{}.radius && weights_.terminals().empty() &&
      source_count_ > 8) {
    trees.emplace(graph_, weights_.of_sources(), weights_.of_targets());
  }
  if (trees && !trees->empty()) {
    const BasicCsrGraph<Distance> core = trees->core();
    const std::vector<std::uint64_t> sources = trees->core_source_weights();
    const std::vector<std::uint64_t> targets = trees->core_target_weights();
    sums_.vertices.assign(core.slots(), {});
    Brandes<Distance>{core, {}, sources, targets, weights_, *pool_}.add_all(sums_);
    sums_ = trees->unfold(std::move(sums_));
  } else {
    trees.reset();
    sums_.vertices.assign(graph_.slots(), {});
    brandes().add_all(sums_);
  }
  searches_since_computed_ = 0;
  needs_computing_ = false;
}

template <class Distance>
void Scores<Distance>::restore(std::span<const Sums::OfVertex> vertices,
                               std::optional<std::span<const Flow>> edges, int fraction_bits,
                               std::size_t searches_since_computed) {
  check_invariant(vertices.size() == graph_.slots(), "the number of vertex sums is wrong");
  check_invariant(!edges || edges->size() == graph_.edge_count(),
                  "the number of edge sums is wrong");
  sums_.vertices.assign(vertices.begin(), vertices.end());
  sums_.edges.assign(edges ? graph_.id_limit() : 0, 0);
  if (edges) {
    auto next = edges->begin();
    graph_.for_each_edge([&](Vertex, Vertex, ArcId id) { sums_.edges[id] = *next++; });
  }
  sums_.shift(weights_.fraction_bits() - fraction_bits);
  searches_since_computed_ = searches_since_computed;
  needs_computing_ = false;
}

// Returns the changes with each undirected edge once.
template <class Distance>
auto Scores<Distance>::checked_edges(std::size_t slots, const BasicArcColumns<Distance>& changes,
                                     const std::optional<Selection>& selection) const -> Edges {
  if (slots < graph_.slots()) throw std::invalid_argument("slots cannot be taken away");
  changes.check(slots, 0);
  check_size(selection ? *selection : selection_, slots);
  Edges edges;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    const BasicArc<Distance> arc = changes[index];
    if (graph_.directed() || arc.tail < arc.head) edges.push_back(arc);
  }
  return edges;
}

template <class Distance>
void Scores<Distance>::grow(std::size_t slots) {
  graph_.grow(slots);
  sums_.vertices.resize(slots);
}

template <class Distance>
void Scores<Distance>::edit(std::size_t slots, const BasicArcColumns<Distance>& changes,
                            std::optional<Selection> selection) {
  const Edges edges = checked_edges(slots, changes, selection);
  grow(slots);
  graph_.set_all(edges);
  // The edges may have other ids now.
  sums_.edges.clear();
  needs_computing_ = true;
  if (selection) select(std::move(*selection));
}

// Moves to the selection under which the edges of a step are updated. Isolated vertices take their
// next values now, since no pair of theirs is connected. Any other source whose weight changes is
// subtracted. Returns the sources that must be added once the edges are updated.
template <class Distance>
std::vector<Vertex> Scores<Distance>::prepare_selection(const Selection& next) {
  Selection interim = next;
  std::vector<Vertex> leaving;
  std::vector<Vertex> joining;
  for (Vertex vertex = 0; vertex < selection_.terminals.size(); ++vertex) {
    if (graph_.is_isolated(vertex)) continue;
    interim.target_weights[vertex] = selection_.target_weights[vertex];
    interim.terminals[vertex] = selection_.terminals[vertex];
    if (next.source_weights[vertex] == selection_.source_weights[vertex]) continue;
    interim.source_weights[vertex] = 0;
    if (selection_.source_weights[vertex] != 0) leaving.push_back(vertex);
    if (next.source_weights[vertex] != 0) joining.push_back(vertex);
  }
  brandes().add(leaving, Sign::minus, sums_);
  searches_since_computed_ += leaving.size() + joining.size();
  select(std::move(interim));
  return joining;
}

// Returns false, with all the edges set, if the sums have to be computed from scratch or that is
// cheaper.
template <class Distance>
bool Scores<Distance>::update_edges(std::span<const BasicArc<Distance>> edges, Effort& effort) {
  const Costs costs(graph_.forward(), source_count_);
  // Even with one source, a step of one edge goes through the pair update, which often finds that
  // the edge changes nothing.
  const auto most_searches =
      std::max<std::size_t>(static_cast<std::size_t>(costs.compute / costs.search), 8);
  for (std::size_t done = 0; done < edges.size(); ++done) {
    // Assume that the remaining edges cost what the others did on average, or at first very little.
    const std::size_t expected = (edges.size() - done) * (effort.searches + 4) / (done + 1);
    if (needs_computing_ || expected > most_searches ||
        !edge_update_.run(edges[done], effort, effort.searches + most_searches) ||
        effort.searches > 2 * most_searches) {
      graph_.set_all(edges.subspan(done));
      return false;
    }
    pool_->poll("Updating", done + 1, edges.size());
  }
  return true;
}

template <class Distance>
double Scores<Distance>::apply(std::size_t slots, const BasicArcColumns<Distance>& changes,
                               std::optional<Selection> selection) {
  const Edges edges = checked_edges(slots, changes, selection);
  const std::vector<Vertex> joining =
      selection ? prepare_selection(*selection) : std::vector<Vertex>();
  grow(slots);
  Effort effort;
  bool updated = update_edges(edges, effort);
  if (selection) {
    for (Vertex vertex = 0; vertex < slots && updated; ++vertex) {
      updated = (selection->target_weights[vertex] == selection_.target_weights[vertex] &&
                 selection->terminals[vertex] == selection_.terminals[vertex]) ||
                graph_.is_isolated(vertex);
    }
    select(std::move(*selection));
  }
  searches_since_computed_ += effort.searches;
  if (updated && !needs_computing_ && searches_since_computed_ <= weights_.most_searches()) {
    brandes().add(joining, Sign::plus, sums_);
  } else {
    compute(!sums_.edges.empty());
  }

  const Costs costs(graph_.forward(), source_count_);
  const double spent = static_cast<double>(effort.searches) * costs.search / costs.load;
  // Cached rows cannot help with a step that changes much of the graph.
  if (!updated) return spent + (edges.size() <= 2 * slots ? 0.7 : 0);
  const double repairs = Costs::tested_row * static_cast<double>(source_count_ * edges.size()) +
                         Costs::repaired_row * static_cast<double>(effort.sources) +
                         costs.repaired_pair * static_cast<double>(effort.pairs);
  return spent - std::min(repairs / costs.load, 1.0);
}

template <class Distance>
void Scores<Distance>::rescale(Length factor, std::optional<Distance> cutoff) {
  graph_.rescale(factor);
  cutoff_ = radius_of(cutoff);
}

template <class Distance>
Statistics Scores<Distance>::statistics() {
  std::vector<std::size_t> largest_dags(pool_->size());
  // An undirected edge has a flag for each of its two arcs.
  std::vector<std::atomic<bool>> on_a_path(2 * graph_.id_limit());
  const auto flag_of = [&](const DagArc& arc) -> std::atomic<bool>& {
    return on_a_path[2 * std::size_t{arc.id} + (arc.tail < arc.head)];
  };
  brandes().for_each_dag("Measuring the shortest paths", brandes().all_sources(),
                         [&](const Dag& dag, unsigned worker) {
                           largest_dags[worker] = std::max(largest_dags[worker], dag.arcs.size());
                           for (const DagArc& arc : dag.arcs) {
                             if (!flag_of(arc).load(std::memory_order_relaxed)) flag_of(arc) = true;
                           }
                         });
  Statistics found{std::ranges::max(largest_dags), {}};
  const BasicCsrGraph<Distance>& graph = graph_.forward();
  for (Vertex tail = 0; tail < graph.slots(); ++tail) {
    for (std::size_t index = graph.starts[tail]; index < graph.starts[tail + 1]; ++index) {
      found.arcs_on_paths.push_back(flag_of({tail, graph.heads[index], graph.ids[index]}));
    }
  }
  return found;
}

template class Scores<Length>;
template class Scores<WideLength>;

}  // namespace ffddb::pairs
