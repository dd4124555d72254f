// The pair update: brings all sums up to date after one edge changes, from the graph alone.
//
// Let e = (u, v) be the edge, and H the graph without it. Every search runs in H, so it serves both
// the graph before the change and the graph after. A pair (s, t) is affected if its path through e,
// at the shorter of e's two lengths, is no longer than its distance in H. The change moves some of
// that pair's weight between its paths through e and its paths around e. docs/pair-update.md has
// the whole argument.
#pragma once

#include <mutex>

#include "lanes/many_searches.hpp"
#include "pairs/accumulator.hpp"
#include "pairs/ancestors.hpp"
#include "pairs/graph.hpp"
#include "pairs/pair_weights.hpp"
#include "pairs/schedule.hpp"

namespace ffddb::pairs {

// What the updates of one step have done.
struct Effort {
  std::size_t searches = 0;
  // The sources whose shortest paths may have changed, and the ordered pairs whose paths did.
  std::size_t sources = 0;
  std::size_t pairs = 0;
};

template <class Distance>
class EdgeUpdate {
 public:
  // What an update reads and writes. Only pairs within the cutoff count.
  struct Context {
    Graph<Distance>& graph;
    const PairWeights& weights;
    const Distance& cutoff;
    Sums& sums;
    ThreadPool& pool;
  };

  explicit EdgeUpdate(Context context)
      : context_(context), searches_(context.pool), scratch_(context.pool.size()) {}

  // Sets the edge in the graph, updates the sums and adds to the effort. If the effort would exceed
  // `most_searches`, it still sets the edge, but leaves the sums invalid and returns false.
  bool run(const BasicArc<Distance>& edge, Effort& effort, std::size_t most_searches);

 private:
  // What has moved for the pairs with one end in common.
  struct Moved {
    // The weight that the paths through the edge have with its shorter length and not its longer.
    Flow through = 0;
    // The part of that from pairs that have no path at all with the longer length.
    Flow connected = 0;
  };

  // The vertices whose way to or from the far end of the edge is shortest through the edge. Side 0
  // is that of the sources, before the edge, and side 1 that of the targets, after it.
  struct Side {
    // Searches from the side's end of the edge: away from the edge, and across it to the other
    // side.
    BasicSearch<Distance> outward;
    BasicSearch<Distance> across;
    // Its DAG holds the members, with their shortest paths from this end of the edge.
    Ancestors members;
    Accumulator paths;
    SideLinks links;

    // By member.
    std::vector<Distance> distances;
    std::vector<std::uint64_t> weights;
    std::vector<Moved> moved;
    // How far the member's search had to go, less the member's own distance from the edge. That
    // also bounds the searches from its children.
    std::vector<Distance> ranges;

    const std::vector<Vertex>& vertices() const { return members.dag().order; }
  };

  struct Partner {
    Member member;
    Moved moved;
  };

  struct alignas(cache_line) Scratch {
    Ancestors ancestors;
    Accumulator accumulator;
    // The pairs that the search scores: all of them, and those with a shortest path around the
    // edge.
    std::vector<Partner> partners;
    std::vector<std::size_t> rerouted;
    // By vertex, and zero between searches.
    std::vector<Flow> weight_at;
    std::vector<Flow> weights;
  };

  bool update_sums();
  void find_sides();
  void find_side(std::size_t index);
  bool is_bridge();

  // These score the pairs from one side to the other. The sides exchange roles if `reversed`.
  bool score_pairs(bool reversed, bool bridge);
  void score_bridge();
  bool score_by_searches();
  void pass_range_to_children(Schedule::Task task);
  Distance radius_of(Schedule::Task task) const;
  void score_search(Schedule::Task task, const BasicSearch<Distance>& search, Scratch& scratch);
  void list_partners(Schedule::Task task, const BasicSearch<Distance>& search, Scratch& scratch);
  void divide_rerouted(Schedule::Task task, const BasicSearch<Distance>& search, Scratch& scratch);
  void add_flow_through_edge(bool reversed);

  const BasicCsrGraph<Distance>& graph_across(std::size_t side) const {
    return side == 0 ? context_.graph.forward() : context_.graph.backward();
  }
  const BasicSearch<Distance>& root_search(std::size_t side) const {
    return context_.graph.directed() ? sides_[side].across : sides_[side].outward;
  }
  SearchLimits<Distance> limits(const Distance& radius) const {
    return {radius, context_.weights.terminals()};
  }
  // The length of a path through the edge, or infinity if no such path counts.
  Distance through(const Distance& to_edge, const Distance& length,
                   const Distance& from_edge) const;

  Context context_;
  std::array<Vertex, 2> ends_{};
  ArcId id_ = no_arc;
  // An absent edge has infinite length.
  Distance shorter_ = 0;
  Distance longer_ = 0;
  // Plus if the edge is getting shorter.
  Sign sign_ = Sign::plus;
  Effort effort_;
  std::size_t most_searches_ = 0;

  std::array<Side, 2> sides_;
  Schedule schedule_;
  lanes::ManySearches<Distance> searches_;
  std::vector<Scratch> scratch_;
  std::vector<std::uint8_t> reached_;
  // Guards the sums, `moved` and the effort while searches run.
  std::mutex mutex_;
};

}  // namespace ffddb::pairs
