#include "pairs/brandes.hpp"

#include <type_traits>

#include "lanes/search.hpp"
#include "pairs/accumulator.hpp"

namespace ffddb::pairs {
namespace {

// Each further thread adds to sums of its own, so that none needs a lock.
class ThreadSums {
 public:
  ThreadSums(Sums& total, unsigned threads) : total_(total), parts_(threads) {}

  Sums& of(unsigned worker) {
    if (worker == 0) return total_;
    parts_[worker].vertices.resize(total_.vertices.size());
    parts_[worker].edges.resize(total_.edges.size());
    return parts_[worker];
  }

  void merge() {
    for (const Sums& part : parts_) {
      if (!part.vertices.empty()) total_.add(part);
    }
  }

 private:
  Sums& total_;
  std::vector<Sums> parts_;
};

}  // namespace

template <class Distance>
std::vector<Vertex> Brandes<Distance>::all_sources() const {
  std::vector<Vertex> sources;
  for (Vertex vertex = 0; vertex < graph.slots(); ++vertex) {
    if (source_weights[vertex] != 0 && graph.starts[vertex] != graph.starts[vertex + 1]) {
      sources.push_back(vertex);
    }
  }
  return sources;
}

template <class Distance>
void Brandes<Distance>::for_each_dag(const char* task, std::span<const Vertex> sources,
                                     const std::function<void(const Dag&, unsigned)>& visit) const {
  std::optional<BasicCsrGraph<Distance>> pruned;
  if (sources.size() >= least_searches_for_pruning && is_worth_pruning(graph)) {
    pruned = prune_arcs(graph, pool, limits.terminals);
  }
  std::vector<BasicSearch<Distance>> searches(pool.size());
  pool.parallel_for(task, sources.size(), [&](std::size_t index, unsigned worker) {
    searches[worker].run(pruned ? *pruned : graph, sources[index], limits);
    visit(searches[worker].dag(), worker);
  });
}

template <class Distance>
void Brandes<Distance>::add(std::span<const Vertex> sources, Sign sign, Sums& total) const {
  if (sources.empty()) return;
  struct alignas(cache_line) Scratch {
    Accumulator accumulator;
    std::vector<Flow> weights;
  };
  std::vector<Scratch> scratches(pool.size());
  ThreadSums thread_sums(total, pool.size());
  for_each_dag("Searching", sources, [&](const Dag& dag, unsigned worker) {
    Scratch& scratch = scratches[worker];
    Sums& sums = thread_sums.of(worker);
    const Vertex source = dag.order.front();
    Flow reaches = 0;
    scratch.weights.resize(dag.order.size());
    scratch.weights.front() = 0;
    for (std::size_t index = 1; index < dag.order.size(); ++index) {
      const Flow weight = Flow{source_weights[source]} * target_weights[dag.order[index]];
      scratch.weights[index] = weight;
      sums.vertices[dag.order[index]].reached_by += with_sign(weight, sign);
      reaches += weight;
    }
    sums.vertices[source].reaches += with_sign(reaches, sign);
    scratch.accumulator.count_paths(dag, graph.slots(), original_weights.exact_count_limit(dag));
    scratch.accumulator.add_flow(dag, scratch.weights, sign, sums);
  });
  thread_sums.merge();
}

template <class Distance>
void Brandes<Distance>::add_all(Sums& sums) const {
  add(add_in_lanes(all_sources(), sums), Sign::plus, sums);
}

// Returns the sources that are left to do.
template <class Distance>
std::vector<Vertex> Brandes<Distance>::add_in_lanes(std::vector<Vertex> sources,
                                                    Sums& total) const {
  if constexpr (std::is_same_v<Distance, Length>) {
    // In a dense weighted graph, even nearby sources share few paths.
    if (is_worth_pruning(graph) || !limits.terminals.empty() ||
        sources.size() < lanes::lane_count || !lanes::has_exact_distances(graph, limits.radius)) {
      return sources;
    }
    const auto small_sources = lanes::SmallWeights::of(source_weights);
    const auto small_targets = lanes::SmallWeights::of(target_weights);
    if (!small_sources || !small_targets) return sources;
    const lanes::Problem problem{graph, *small_sources, *small_targets, limits.radius};
    std::vector<std::vector<Vertex>> batches = lanes::nearby_batches(graph, sources);
    std::vector<std::unique_ptr<lanes::LaneSearch>> searches(pool.size());
    for (auto& search : searches) search = lanes::LaneSearch::make();
    ThreadSums thread_sums(total, pool.size());
    const auto add_batch = [&](std::vector<Vertex>& batch, unsigned worker) {
      if (batch.size() >= lanes::least_lanes &&
          searches[worker]->add_sources(problem, batch, thread_sums.of(worker))) {
        batch.clear();
      }
    };
    // If the lanes cannot hold the first batch, as on a large grid, they are not tried again.
    add_batch(batches.front(), 0);
    if (!batches.front().empty()) return sources;
    pool.parallel_for("Searching", batches.size(), [&](std::size_t index, unsigned worker) {
      add_batch(batches[index], worker);
    });
    thread_sums.merge();
    sources.clear();
    for (const std::vector<Vertex>& batch : batches) {
      sources.insert(sources.end(), batch.begin(), batch.end());
    }
  }
  return sources;
}

template struct Brandes<Length>;
template struct Brandes<WideLength>;

}  // namespace ffddb::pairs
