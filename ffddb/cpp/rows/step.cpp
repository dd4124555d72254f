#include "rows/step.hpp"

#include <mutex>

#include "common/chunks.hpp"

namespace ffddb::rows {
namespace {

// Pruning a dense graph takes some dozens of searches, so it is worthwhile only for many rows.
CsrGraph for_searching(CsrGraph graph, std::size_t searches, ThreadPool& pool) {
  return searches < 48 ? std::move(graph) : prune_arcs(std::move(graph), pool);
}

// Computes rows that are not yet counted in the totals, and adds them.
void add_rows(State& state, std::span<Source* const> sources, CsrGraph graph) {
  graph = for_searching(std::move(graph), sources.size(), *state.pool);
  state.pool->parallel_for("Searching", sources.size(), [&](std::size_t index, unsigned worker) {
    Source& source = *sources[index];
    source.state = Source::absent;
    state.row_workers[worker].count_row(source, graph, state.totals[worker], 1);
  });
}

class RowUpdater {
 public:
  explicit RowUpdater(State& state)
      : state_(state), pool_(*state.pool), search_cost_(cost::search(state.graph)) {}

  // Returns false if it stopped because computing every row from scratch is cheaper.
  bool repair_rows(std::optional<std::span<const Vertex>> next_sources);

  // Sources that were subtracted from the totals, and whose rows must be computed from scratch.
  std::vector<Vertex> to_recompute;

 private:
  std::vector<Source*> affected_sources();
  void test_kept_rows(std::vector<std::uint8_t>& affected);
  void test_absent_rows(std::vector<std::uint8_t>& affected, std::size_t absent);
  std::size_t repair(std::span<Source* const> sources);
  std::size_t repair(Source& source, unsigned worker);
  const CsrGraph& former_graph();

  State& state_;
  ThreadPool& pool_;
  std::size_t search_cost_;
  std::mutex mutex_;
  std::optional<CsrGraph> former_graph_;
};

const CsrGraph& RowUpdater::former_graph() {
  const std::scoped_lock lock(mutex_);
  if (!former_graph_) former_graph_ = state_.graph.to_csr_before_step();
  return *former_graph_;
}

void RowUpdater::test_kept_rows(std::vector<std::uint8_t>& affected) {
  const SourceTable& table = state_.table;
  const std::span<const Change> changes = state_.graph.changes();
  const Chunks batches{table.sources.size(), std::max<std::size_t>(1, 1024 / changes.size())};
  const auto with_kept_row = [&](std::size_t index, auto&& function) {
    if (index >= table.sources.size() || table.sources[index].state == Source::absent) return;
    table.layout().with_row(table.memory_of(table.sources[index]), function);
  };
  pool_.parallel_for(nullptr, batches.count(), [&](std::size_t batch, unsigned) {
    for (std::size_t index = batches.begin(batch); index < batches.end(batch); ++index) {
      with_kept_row(index + 16, [&](auto row) {
        prefetch(row.distances + changes[0].tail);
        prefetch(row.distances + changes[0].head);
      });
      with_kept_row(index, [&](auto row) {
        affected[index] = std::ranges::any_of(changes, [&](const Change& change) {
          return affects(change, row.get(change.tail), row.get(change.head));
        });
      });
    }
  });
}

// One backward search from each end of a changed arc tests all the absent rows at once.
void RowUpdater::test_absent_rows(std::vector<std::uint8_t>& affected, std::size_t absent) {
  const std::span<const Change> changes = state_.graph.changes();
  const std::span<const Source> sources = state_.table.sources;
  if (4 * changes.size() > absent) {
    for (std::size_t index = 0; index < sources.size(); ++index) {
      affected[index] |= sources[index].state == Source::absent;
    }
    return;
  }
  const CsrGraph backward = former_graph().reversed();
  pool_.parallel_for(nullptr, changes.size(), [&](std::size_t number, unsigned worker) {
    const Change& change = changes[number];
    auto& [to_tail, to_head] = state_.row_workers[worker].searches;
    to_tail.run(backward, change.tail);
    to_head.run(backward, change.head);
    const std::scoped_lock lock(mutex_);
    for (std::size_t index = 0; index < sources.size(); ++index) {
      const Vertex vertex = sources[index].vertex;
      affected[index] |= affects(change, to_tail.distances()[vertex], to_head.distances()[vertex]);
    }
  });
}

std::vector<Source*> RowUpdater::affected_sources() {
  std::vector<Source>& sources = state_.table.sources;
  std::vector<Source*> list;
  if (state_.graph.changes().empty()) return list;
  std::vector<std::uint8_t> affected(sources.size());
  test_kept_rows(affected);
  if (const std::size_t absent = sources.size() - state_.table.rows_kept(); absent != 0) {
    test_absent_rows(affected, absent);
  }
  std::size_t searches = 0;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    if (affected[index] == 0) continue;
    list.push_back(&sources[index]);
    searches += sources[index].state != Source::complete;
  }
  if (searches != 0) {
    former_graph();
    former_graph_ = for_searching(std::move(*former_graph_), searches, pool_);
  }
  return list;
}

// Returns the cost, including the later search if the row has to be recomputed.
std::size_t RowUpdater::repair(Source& source, unsigned worker) {
  RowWorker& rows = state_.row_workers[worker];
  PartialTotals& partial = state_.totals[worker];
  const Dag* former_dag = nullptr;
  if (source.state != Source::complete)
    former_dag = &rows.complete(source, former_graph(), partial);
  const auto [repaired, work] = rows.repair(source, state_.graph, partial);
  if (repaired) return work + (former_dag != nullptr ? search_cost_ : 0);

  rows.count_vertices(source, partial, -1);
  if (state_.totals.keeps_arcs()) {
    if (former_dag == nullptr) former_dag = &rows.dag(source, former_graph());
    rows.count_arcs(source, *former_dag, partial, -1);
  }
  const std::scoped_lock lock(mutex_);
  to_recompute.push_back(source.vertex);
  return work + (former_dag != nullptr ? 2 : 1) * search_cost_;
}

std::size_t RowUpdater::repair(std::span<Source* const> sources) {
  std::atomic<std::size_t> total = 0;
  const Chunks batches{sources.size(),
                       std::clamp<std::size_t>(sources.size() / 64 / pool_.size(), 1, 8)};
  pool_.parallel_for("Repairing", batches.count(), [&](std::size_t batch, unsigned worker) {
    std::size_t work = 0;
    for (std::size_t index = batches.begin(batch); index < batches.end(batch); ++index) {
      work += repair(*sources[index], worker);
    }
    total += work;
  });
  return total;
}

bool RowUpdater::repair_rows(std::optional<std::span<const Vertex>> next_sources) {
  if (cost::change * state_.graph.changes().size() > search_cost_) return false;
  const auto is_leaving = [&](const Source* source) {
    return next_sources && !std::ranges::binary_search(*next_sources, source->vertex);
  };
  for (Source& source : state_.table.sources) {
    if (!is_leaving(&source)) continue;
    state_.row_workers[0].count_row(source, former_graph(), state_.totals[0], -1);
    pool_.poll();
  }
  std::vector<Source*> sources = affected_sources();
  std::erase_if(sources, is_leaving);

  // A row costs at most three searches. Where that could exceed a load, repair a sample of the rows
  // first, to estimate the cost of the others.
  constexpr std::size_t sample_size = 12;
  const std::size_t load_cost = state_.table.sources.size() * search_cost_;
  if (3 * sources.size() * search_cost_ <= load_cost || sources.size() < 4 * sample_size) {
    repair(sources);
    return true;
  }
  for (std::size_t index = 0; index < sample_size; ++index) {
    std::swap(sources[index], sources[index * sources.size() / sample_size]);
  }
  const std::size_t sample_cost = repair(std::span(sources).first(sample_size));
  if (sample_cost / sample_size * (sources.size() - sample_size) > load_cost * 4 / 5) return false;
  repair(std::span(sources).subspan(sample_size));
  return true;
}

}  // namespace

void compute_all(State& state, CsrGraph graph) {
  state.table.assign_buffers(state.budget_for_rows());
  std::vector<Source*> sources;
  for (Source& source : state.table.sources) sources.push_back(&source);
  // Scoring the arcs later would mean searching for the absent rows all over again.
  if (std::ranges::count(state.table.sources, Source::no_buffer, &Source::buffer) != 0) {
    state.totals.keep_arcs(state.graph.id_limit());
  }
  state.totals.clear(state.graph.slots());
  add_rows(state, sources, std::move(graph));
}

void update_rows(State& state, std::optional<std::span<const Vertex>> sources) {
  state.fit_rows();
  if (state.totals.keeps_arcs()) state.totals.keep_arcs(state.graph.id_limit());
  RowUpdater updater(state);
  const bool repaired = state.totals.grow(state.graph.slots()) && updater.repair_rows(sources);
  std::vector<Vertex> uncounted = std::move(updater.to_recompute);
  if (sources) {
    std::ranges::copy(state.table.replace_sources(*sources), std::back_inserter(uncounted));
    state.table.assign_buffers(state.budget_for_rows());
  }
  if (!repaired) return compute_all(state, state.graph.to_csr());
  if (uncounted.empty()) return;
  std::vector<Source*> to_add;
  for (const Vertex vertex : uncounted) to_add.push_back(state.table.find(vertex));
  add_rows(state, to_add, state.graph.to_csr());
}

}  // namespace ffddb::rows
