#include "analysis/closeness.hpp"

#include "analysis/sources.hpp"
#include "common/chunks.hpp"
#include "lanes/many_searches.hpp"

namespace ffddb::analysis {
namespace {

constexpr const char* task = "Measuring distances";

// Sums over the sources that reach one vertex, each multiplied by the source's weight.
struct Arrivals {
  double count = 0;
  double distance = 0;
  double inverse_distance = 0;

  void add(double weight, double length) {
    count += weight;
    distance += weight * length;
    inverse_distance += weight / length;
  }
};

// Searches forward from the sources or backward from the targets, whichever are fewer.
template <class Distance>
std::vector<Arrivals> find_arrivals(pairs::Scores<Distance>& network,
                                    std::span<const Vertex> targets) {
  const std::vector<double>& weights = network.selection().source_weights;
  const std::vector<Vertex> sources = vertices_with_weight(weights);
  const bool forward = sources.size() < targets.size();
  const SearchLimits<Distance> limits = network.limits();
  ThreadPool& pool = network.pool();

  BasicCsrGraph<Distance> graph = forward ? network.graph().forward() : network.graph().backward();
  if (std::min(sources.size(), targets.size()) >= least_searches_for_pruning) {
    graph = prune_arcs(std::move(graph), pool, limits.terminals);
  }
  const auto* const reverse = forward ? &network.graph().backward() : &network.graph().forward();
  const auto for_each_reached = [](const BasicSearch<Distance>& search, auto&& visit) {
    for (const Vertex vertex : std::span(search.dag().order).subspan(1)) {
      visit(vertex, as_double(search.distances()[vertex]));
    }
  };

  std::vector<Arrivals> arrivals(graph.slots());
  if (forward) {
    std::vector<BasicSearch<Distance>> searches(pool.size());
    using Distances = std::vector<std::pair<Vertex, double>>;
    merge_in_order(
        pool, task, sources,
        [&](Vertex source, unsigned worker) {
          Distances reached;
          searches[worker].find_distances(graph, source, limits, reverse);
          for_each_reached(searches[worker], [&](Vertex target, double length) {
            reached.emplace_back(target, length);
          });
          return reached;
        },
        [&](Vertex source, const Distances& reached) {
          for (const auto& [target, length] : reached)
            arrivals[target].add(weights[source], length);
        });
    return arrivals;
  }
  std::vector<lanes::Request<Distance>> requests;
  for (const std::vector<Vertex>& batch : lanes::nearby_batches(graph, targets)) {
    const std::size_t group = requests.size();
    for (const Vertex target : batch)
      requests.push_back({&graph, reverse, target, limits.radius, group});
  }
  lanes::ManySearches<Distance> searches(pool);
  searches.start(graph, limits.terminals, graph.slots());
  const Chunks parts{requests.size(), 256};
  for (std::size_t part = 0; part < parts.count(); ++part) {
    pool.poll(task, parts.begin(part), parts.total);
    const std::span some = parts.of(std::span(requests), part);
    searches.run(some, [&](std::size_t index, const BasicSearch<Distance>& search, unsigned) {
      Arrivals sums;
      for_each_reached(search,
                       [&](Vertex source, double length) { sums.add(weights[source], length); });
      arrivals[some[index].source] = sums;
    });
  }
  return arrivals;
}

// For each vertex, the source weight of all the others. Subtracting its own could lose every digit.
std::vector<double> weight_of_others(std::span<const double> weights,
                                     std::span<const Vertex> vertices) {
  std::vector<double> others(weights.size());
  double before = 0;
  for (const Vertex vertex : vertices) {
    others[vertex] = before;
    before += weights[vertex];
  }
  double after = 0;
  for (auto vertex = vertices.rbegin(); vertex != vertices.rend(); ++vertex) {
    others[*vertex] += after;
    after += weights[*vertex];
  }
  return others;
}

}  // namespace

template <class Distance>
std::vector<double> closeness(pairs::Scores<Distance>& network, std::span<const Vertex> vertices,
                              std::span<const Vertex> targets, bool harmonic) {
  const std::vector<double>& target_weights = network.selection().target_weights;
  std::vector<Vertex> counted(targets.begin(), targets.end());
  std::erase_if(counted, [&](Vertex target) { return target_weights[target] == 0; });
  const std::vector<Arrivals> arrivals = find_arrivals(network, counted);
  const std::vector<double> others = weight_of_others(network.selection().source_weights, vertices);

  std::vector<double> values;
  for (const Vertex target : targets) {
    const Arrivals& sums = arrivals[target];
    if (target_weights[target] == 0 || sums.count == 0) {
      values.push_back(0);
    } else if (harmonic) {
      values.push_back(target_weights[target] * sums.inverse_distance);
    } else {
      values.push_back(sums.count / sums.distance * (sums.count / others[target]));
    }
  }
  return values;
}

template std::vector<double> closeness(pairs::Scores<Length>&, std::span<const Vertex>,
                                       std::span<const Vertex>, bool);
template std::vector<double> closeness(pairs::Scores<WideLength>&, std::span<const Vertex>,
                                       std::span<const Vertex>, bool);

}  // namespace ffddb::analysis
