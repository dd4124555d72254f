#include "rows/step.hpp"

#include <mutex>

#include "common/chunks.hpp"

namespace ffddb::rows {
namespace {

// Computes rows that are not yet counted in the totals, and adds them.
void add_rows(State& state, std::span<const Source> sources, CsrGraph graph) {
  if (sources.size() >= least_searches_for_pruning)
    graph = prune_arcs(std::move(graph), *state.pool);
  state.pool->parallel_for("Searching", sources.size(), [&](std::size_t index, unsigned worker) {
    state.row_workers[worker].compute(sources[index], graph, state.totals[worker]);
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
  std::vector<Source> affected_sources();
  std::size_t repair(std::span<const Source> sources);
  std::size_t repair(const Source& source, unsigned worker);
  void subtract(const Source& source, unsigned worker);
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

std::vector<Source> RowUpdater::affected_sources() {
  const SourceTable& table = state_.table;
  const std::vector<Source>& sources = table.sources;
  const std::span<const Change> changes = state_.graph.changes();
  if (changes.empty()) return {};
  std::vector<std::uint8_t> affected(sources.size());
  const Chunks batches{sources.size(), std::max<std::size_t>(1, 1024 / changes.size())};
  pool_.parallel_for(nullptr, batches.count(), [&](std::size_t batch, unsigned) {
    for (std::size_t index = batches.begin(batch); index < batches.end(batch); ++index) {
      table.with_row(sources[std::min(index + 16, sources.size() - 1)], [&](auto row) {
        prefetch(row.distances + changes[0].tail);
        prefetch(row.distances + changes[0].head);
      });
      affected[index] = table.with_row(sources[index], [&](auto row) {
        return std::ranges::any_of(changes, [&](const Change& change) {
          return affects(change, row.get(change.tail), row.get(change.head));
        });
      });
    }
  });
  std::vector<Source> list;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    if (affected[index] != 0) list.push_back(sources[index]);
  }
  return list;
}

// Takes a row out of the totals. It must still describe the graph before the step.
void RowUpdater::subtract(const Source& source, unsigned worker) {
  RowWorker& rows = state_.row_workers[worker];
  PartialTotals& partial = state_.totals[worker];
  rows.count_vertices(source, partial, -1);
  if (state_.totals.keeps_arcs()) rows.count_arcs(source, former_graph(), partial, -1);
}

// Returns the cost, including the later search if the row has to be recomputed.
std::size_t RowUpdater::repair(const Source& source, unsigned worker) {
  const auto [repaired, work] =
      state_.row_workers[worker].repair(source, state_.graph, state_.totals[worker]);
  if (repaired) return work;
  subtract(source, worker);
  const std::scoped_lock lock(mutex_);
  to_recompute.push_back(source.vertex);
  return work + (state_.totals.keeps_arcs() ? 2 : 1) * search_cost_;
}

std::size_t RowUpdater::repair(std::span<const Source> sources) {
  std::atomic<std::size_t> total = 0;
  const Chunks batches{sources.size(),
                       std::clamp<std::size_t>(sources.size() / 64 / pool_.size(), 1, 8)};
  pool_.parallel_for("Repairing", batches.count(), [&](std::size_t batch, unsigned worker) {
    std::size_t work = 0;
    for (std::size_t index = batches.begin(batch); index < batches.end(batch); ++index) {
      work += repair(sources[index], worker);
    }
    total += work;
  });
  return total;
}

bool RowUpdater::repair_rows(std::optional<std::span<const Vertex>> next_sources) {
  if (cost::change * state_.graph.changes().size() > search_cost_) return false;
  const auto is_leaving = [&](const Source& source) {
    return next_sources && !std::ranges::binary_search(*next_sources, source.vertex);
  };
  for (const Source& source : state_.table.sources) {
    if (!is_leaving(source)) continue;
    subtract(source, 0);
    pool_.poll();
  }
  std::vector<Source> sources = affected_sources();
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
  state.totals.clear(state.graph.slots());
  add_rows(state, state.table.sources, std::move(graph));
}

void update_rows(State& state, std::optional<std::span<const Vertex>> sources) {
  state.fit_rows();
  if (state.totals.keeps_arcs()) state.totals.keep_arcs(state.graph.id_limit());
  RowUpdater updater(state);
  const bool repaired = state.totals.grow(state.graph.slots()) && updater.repair_rows(sources);
  std::vector<Vertex> uncounted = std::move(updater.to_recompute);
  if (sources) {
    std::ranges::copy(state.table.replace_sources(*sources, state.budget_for_rows()),
                      std::back_inserter(uncounted));
  }
  if (!repaired) return compute_all(state, state.graph.to_csr());
  if (uncounted.empty()) return;
  std::vector<Source> to_add;
  for (const Vertex vertex : uncounted) to_add.push_back(*state.table.find(vertex));
  add_rows(state, to_add, state.graph.to_csr());
}

}  // namespace ffddb::rows
