#include "rows/engine.hpp"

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

Rows::Rows(const CsrGraph& graph, Sources sources, std::size_t budget,
           std::unique_ptr<ThreadPool> pool)
    : state_(graph, budget, std::move(pool)), all_are_sources_(!sources) {
  state_.table.replace_sources(ascending(sources, graph.slots()));
  state_.fit_rows();
}

std::unique_ptr<Rows> Rows::build(std::size_t slots, const ArcColumns& arcs, Sources sources,
                                  std::size_t budget, std::unique_ptr<ThreadPool> pool) {
  CsrGraph graph = CsrGraph::from_arcs(slots, arcs);
  std::unique_ptr<Rows> engine(new Rows(graph, sources, budget, std::move(pool)));
  compute_all(engine->state_, std::move(graph));
  return engine;
}

std::unique_ptr<Rows> Rows::resume(std::size_t slots, const ArcColumns& arcs, Sources sources,
                                   std::size_t budget, std::unique_ptr<ThreadPool> pool) {
  std::unique_ptr<Rows> engine(
      new Rows(CsrGraph::from_arcs(slots, arcs), sources, budget, std::move(pool)));
  engine->state_.table.allocate_buffers(engine->state_.budget_for_rows());
  engine->reader_.emplace(engine->state_);
  return engine;
}

void Rows::apply(std::size_t slots, const ArcColumns& changes, Sources sources) {
  if (slots < state_.graph.slots()) throw std::invalid_argument("slots cannot be taken away");
  writer_.reset();
  all_are_sources_ = all_are_sources_ && !sources;
  std::optional<std::vector<Vertex>> next_sources;
  if (sources || (all_are_sources_ && slots > state_.graph.slots())) {
    next_sources = ascending(sources, slots);
  }
  state_.graph.start_step(slots, changes);
  update_rows(state_, next_sources);
  state_.graph.end_step();
}

void Rows::rescale(Length factor) {
  writer_.reset();
  state_.graph.rescale(factor);
  state_.fit_rows();
  const SourceTable& table = state_.table;
  state_.pool->parallel_for(nullptr, table.sources.size(), [&](std::size_t index, unsigned) {
    if (table.sources[index].state == Source::absent) return;
    table.layout().with_row(table.memory_of(table.sources[index]), [&](auto row) {
      for (Vertex target = 0; target < state_.graph.slots(); ++target) {
        if (row.distance(target) != row.infinity) row.set(target, row.distance(target) * factor);
      }
    });
  });
}

Statistics Rows::statistics() {
  const std::vector<Source>& sources = state_.table.sources;
  const std::size_t kept = state_.table.rows_kept();
  if (kept < sources.size()) return {kept, {}, {}};
  const CsrGraph graph = prune_arcs(state_.graph.to_csr(), *state_.pool);
  std::vector<std::size_t> dag_sizes(sources.size() + 1);
  std::vector<std::atomic<bool>> on_a_path(state_.graph.id_limit());
  state_.pool->parallel_for(nullptr, sources.size(), [&](std::size_t index, unsigned worker) {
    const Dag& dag = state_.row_workers[worker].dag(sources[index], graph);
    dag_sizes[index] = dag.arcs.size();
    for (const DagArc& arc : dag.arcs) {
      if (!on_a_path[arc.id]) on_a_path[arc.id] = true;
    }
  });
  return {kept, std::ranges::max(dag_sizes), std::count(on_a_path.begin(), on_a_path.end(), true)};
}

std::vector<ScoredArc> Rows::scored_arcs() {
  const Graph& graph = state_.graph;
  if (!state_.totals.keeps_arcs()) {
    writer_.reset();
    Totals with_arcs = state_.totals;
    with_arcs.keep_arcs(graph.id_limit());
    const CsrGraph csr = prune_arcs(graph.to_csr(), *state_.pool);
    std::vector<Source>& sources = state_.table.sources;
    state_.pool->parallel_for(
        "Scoring edges", sources.size(), [&](std::size_t index, unsigned worker) {
          RowWorker& rows = state_.row_workers[worker];
          const Dag& dag = rows.complete(sources[index], csr, with_arcs[worker]);
          rows.count_arcs(sources[index], dag, with_arcs[worker], 1);
        });
    state_.totals = std::move(with_arcs);
  }
  std::vector<ScoredArc> scored;
  for (Vertex tail = 0; tail < graph.slots(); ++tail) {
    const Neighbours& arcs = graph.out(tail);
    for (std::uint32_t index = 0; index < arcs.size(); ++index) {
      const Sum betweenness = state_.totals.arc(arcs.ids()[index]);
      if (betweenness != 0) scored.push_back({tail, arcs.vertices()[index], betweenness});
    }
  }
  return scored;
}

ShortestPaths Rows::shortest_paths(Vertex vertex) {
  const Source* const known = state_.table.find(vertex);
  const Source source = known != nullptr ? *known : Source{vertex};
  RowWorker& rows = state_.row_workers[0];
  const Dag& dag = rows.dag(source, state_.graph.to_csr());
  return {rows.distances(source, state_.graph.slots()), dag.arcs};
}

std::vector<Page> Rows::save(std::size_t first) {
  return write_pages(writer_, state_, first, *state_.pool);
}

void Rows::restore(std::string_view section, std::span<const std::string_view> pages) {
  reader_.value().read(section, pages);
}

void Rows::finish_restoring() {
  reader_.value().finish();
  reader_.reset();
}

}  // namespace ffddb::rows
