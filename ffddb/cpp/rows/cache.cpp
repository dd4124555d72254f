#include "rows/cache.hpp"

#include <numeric>

#include "rows/step.hpp"

namespace ffddb::rows {
namespace {

std::vector<Vertex> ascending(Sources sources, std::size_t slots) {
  std::vector<Vertex> vertices(sources ? sources->size() : slots);
  if (sources) {
    std::ranges::copy(*sources, vertices.begin());
    std::ranges::sort(vertices);
  } else {
    std::iota(vertices.begin(), vertices.end(), Vertex{0});
  }
  if (std::ranges::adjacent_find(vertices) != vertices.end() ||
      (!vertices.empty() && vertices.back() >= slots)) {
    throw std::invalid_argument("a source is repeated or out of range");
  }
  return vertices;
}

}  // namespace

Cache::Cache(std::size_t slots, const ArcColumns& arcs, bool directed, Sources sources,
             bool with_arcs, std::size_t budget, std::unique_ptr<ThreadPool> pool)
    : Cache(CsrGraph::from_arcs(slots, arcs), directed, sources, with_arcs, budget,
            std::move(pool)) {}

Cache::Cache(CsrGraph graph, bool directed, Sources sources, bool with_arcs, std::size_t budget,
             std::unique_ptr<ThreadPool> pool)
    : state_(graph, budget, std::move(pool)), directed_(directed), all_are_sources_(!sources) {
  state_.fit_rows();
  state_.table.replace_sources(ascending(sources, graph.slots()), state_.budget_for_rows());
  if (with_arcs) state_.totals.keep_arcs(state_.graph.id_limit());
  compute_all(state_, std::move(graph));
}

void Cache::apply(std::size_t slots, const ArcColumns& changes, Sources sources) {
  if (slots < state_.graph.slots()) throw std::invalid_argument("slots cannot be taken away");
  all_are_sources_ = all_are_sources_ && !sources;
  std::optional<std::vector<Vertex>> next_sources;
  if (sources || (all_are_sources_ && slots > state_.graph.slots())) {
    next_sources = ascending(sources, slots);
  }
  state_.graph.start_step(slots, changes);
  update_rows(state_, next_sources);
  state_.graph.end_step();
}

void Cache::rescale(Length factor) {
  state_.graph.rescale(factor);
  state_.fit_rows();
  const SourceTable& table = state_.table;
  state_.pool->parallel_for(nullptr, table.sources.size(), [&](std::size_t index, unsigned) {
    table.with_row(table.sources[index], [&](auto row) {
      for (Vertex target = 0; target < state_.graph.slots(); ++target) {
        if (row.distance(target) != row.infinity) row.set(target, row.distance(target) * factor);
      }
    });
  });
}

std::optional<Length> Cache::distance(Vertex source, Vertex target) {
  const Source* const found = state_.table.find(source);
  if (found == nullptr) return std::nullopt;
  return state_.table.with_row(*found, [&](auto row) { return row.get(target); });
}

void Cache::keep_arcs() {
  Totals with_arcs = state_.totals;
  with_arcs.keep_arcs(state_.graph.id_limit());
  const CsrGraph graph = prune_arcs(state_.graph.to_csr(), *state_.pool);
  const std::vector<Source>& sources = state_.table.sources;
  state_.pool->parallel_for(
      "Scoring edges", sources.size(), [&](std::size_t index, unsigned worker) {
        state_.row_workers[worker].count_arcs(sources[index], graph, with_arcs[worker], 1);
      });
  state_.totals = std::move(with_arcs);
}

void Cache::for_each_scored_arc(const ScoredArcVisitor& visit) {
  if (!state_.totals.keeps_arcs()) keep_arcs();
  for (Vertex tail = 0; tail < state_.graph.slots(); ++tail) {
    const Neighbours& arcs = state_.graph.out(tail);
    for (std::uint32_t index = 0; index < arcs.size(); ++index) {
      const Vertex head = arcs.vertices()[index];
      if (!directed_ && head < tail) continue;
      Sum betweenness = state_.totals.arc(arcs.ids()[index]);
      // In an undirected graph, the arcs into a vertex are in the same order as those out of it.
      if (!directed_) betweenness += state_.totals.arc(state_.graph.in(tail).ids()[index]);
      if (betweenness != 0) visit(tail, head, betweenness);
    }
  }
}

}  // namespace ffddb::rows
