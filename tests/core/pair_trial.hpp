// Random steps on the pair update, with weights, a cutoff and terminals.
#pragma once

#include "pairs/scores.hpp"
#include "random_graph.hpp"

namespace ffddb::test {

template <class Distance>
class PairTrial {
 public:
  PairTrial(unsigned seed, Vertex most_slots) : graph_(seed, most_slots) {
    // Weights this far apart leave no room for exact path counts, so rounded ones are used.
    heavy_ = graph_.below(2) == 0 ? 3 : 1e9;
    has_weights_ = graph_.below(2) == 0;
    has_terminals_ = graph_.below(3) == 0;
    if (graph_.below(3) == 0) cutoff_ = 2 + graph_.below(5);
    select_new_slots();
    scores_ = make();
    scores_->compute(true);
  }

  // Returns whether the step was done by the pair update, and not by computing everything again.
  bool step() {
    const OwnedArcs<Distance> changes(graph_.step());
    bool selects = select_new_slots();
    if (has_weights_ && graph_.below(4) == 0) {
      selection_.source_weights[graph_.below(graph_.slots)] = any_weight();
      selects = true;
    }
    const auto selection = selects ? std::optional(selection_) : std::nullopt;
    if (graph_.below(20) == 0) {
      scores_->edit(graph_.slots, changes, selection);
      scores_->compute(true);
    } else {
      scores_->apply(graph_.slots, changes, selection);
    }
    if (graph_.below(10) == 0) resume();
    return scores_->searches_since_computed() != 0;
  }

  void check() {
    const std::vector<double> expected = graph_.betweenness(selection_, cutoff_);
    const pairs::Sums& sums = scores_->sums();
    const auto score = [&](pairs::Flow sum) { return scores_->weights().as_score(sum); };
    // Each path that crosses a vertex uses two of its edges, and each that ends there uses one.
    std::vector<double> at_edges(graph_.slots);
    scores_->graph().for_each_edge([&](Vertex tail, Vertex head, ArcId id) {
      for (const Vertex end : {tail, head}) at_edges[end] += score(sums.edges[id]);
    });
    for (Vertex vertex = 0; vertex < graph_.slots; ++vertex) {
      const auto [betweenness, reaches, reached_by] = sums.vertices[vertex];
      require(is_close(score(betweenness), expected[vertex]), "a score is wrong");
      require(is_close(at_edges[vertex], 2 * expected[vertex] + score(reaches) + score(reached_by)),
              "the scores of a vertex's edges do not add up");
    }
    if (graph_.below(20) != 0) return;
    require(scores_->statistics().arcs_on_paths.size() == graph_.arcs.size(), "an arc is missing");
  }

 private:
  using Scores = pairs::Scores<Distance>;

  double any_weight() {
    return has_weights_ ? std::array{0.0, 1.0, 1.0, heavy_}[graph_.below(4)] : 1;
  }

  bool select_new_slots() {
    const bool any = selection_.terminals.size() < graph_.slots;
    while (selection_.terminals.size() < graph_.slots) {
      selection_.source_weights.push_back(any_weight());
      selection_.target_weights.push_back(any_weight());
      selection_.terminals.push_back(has_terminals_ && graph_.below(5) == 0);
    }
    return any;
  }

  std::unique_ptr<Scores> make() {
    const auto cutoff =
        cutoff_ == unreachable ? std::nullopt : std::optional(length_as<Distance>(cutoff_));
    return std::make_unique<Scores>(graph_.slots, OwnedArcs<Distance>(graph_.arcs), graph_.directed,
                                    selection_, cutoff, graph_.pool());
  }

  void resume() {
    const std::unique_ptr<Scores> former = std::exchange(scores_, make());
    std::vector<pairs::Flow> edges;
    former->graph().for_each_edge(
        [&](Vertex, Vertex, ArcId id) { edges.push_back(former->sums().edges[id]); });
    scores_->restore(former->sums().vertices, edges, former->weights().fraction_bits(),
                     former->searches_since_computed());
  }

  RandomGraph graph_;
  double heavy_;
  bool has_weights_;
  bool has_terminals_;
  Length cutoff_ = unreachable;
  pairs::Selection selection_;
  std::unique_ptr<Scores> scores_;
};

// Returns the share of the steps that the pair update did.
template <class Distance>
double step_pair_update(unsigned seed, Vertex most_slots) {
  constexpr int steps = 40;
  PairTrial<Distance> trial(seed, most_slots);
  double updates = 0;
  for (int step = 0; step < steps; ++step) {
    updates += trial.step();
    trial.check();
  }
  return updates / steps;
}

// So many sources leave a dense graph that it is pruned first, in a step that also adds slots.
inline void replace_sources_of_dense_graph() {
  constexpr Vertex slots = 60;
  Lengths arcs;
  for (Vertex index = 0; index < slots * slots; ++index) {
    if (index / slots != index % slots) arcs[{index / slots, index % slots}] = 1 + index % 7;
  }
  pairs::Selection selection = pairs::Selection::of_all(slots);
  selection.terminals[0] = 1;
  pairs::Scores<Length> scores(slots, OwnedArcs(arcs), true, selection, std::nullopt,
                               std::make_unique<ThreadPool>(2, nullptr));
  scores.compute(false);
  selection.source_weights.assign(4 * slots, 0);
  selection.target_weights.resize(4 * slots, 1);
  selection.terminals.resize(4 * slots);
  scores.apply(4 * slots, {}, selection);
  for (const pairs::Sums::OfVertex& sums : scores.sums().vertices) {
    require(scores.weights().as_score(sums.betweenness) == 0, "a source left a score behind");
  }
}

}  // namespace ffddb::test
