#include "rows/step.hpp"

#include <mutex>

#include "common/columns.hpp"

namespace ffddb::rows {
namespace {

// Pruning a dense graph takes some dozens of searches, which only many rows repay.
Snapshot for_searching(Snapshot graph, std::size_t searches, Workers& workers) {
  return searches < 48 ? std::move(graph) : without_beaten_arcs(std::move(graph), workers);
}

// Computes rows that give nothing to the totals yet, and adds them.
void add_rows(State& state, std::span<Source* const> sources, Snapshot graph) {
  graph = for_searching(std::move(graph), sources.size(), *state.workers);
  state.workers->for_each("Searching", sources.size(), [&](std::size_t index, unsigned worker) {
    Source& source = *sources[index];
    source.state = Source::absent;
    state.row_workers[worker].count_row(source, graph, state.totals[worker], 1);
  });
}

class Step {
 public:
  explicit Step(State& state)
      : state_(state), workers_(*state.workers), search_cost_(cost::search(state.graph)) {}

  // False if it stopped because computing every row afresh is cheaper.
  bool repair_rows(std::optional<std::span<const Vertex>> next_sources);

  // These have been taken out of the totals, and must be computed afresh.
  std::vector<Vertex> withdrawn;

 private:
  std::vector<Source*> affected_sources();
  void test_kept_rows(std::vector<std::uint8_t>& affected);
  void test_absent_rows(std::vector<std::uint8_t>& affected, std::size_t absent);
  std::size_t repair(std::span<Source* const> sources);
  std::size_t repair(Source& source, unsigned worker);
  const Snapshot& former_graph();

  State& state_;
  Workers& workers_;
  std::size_t search_cost_;
  std::mutex mutex_;
  std::optional<Snapshot> former_graph_;
};

const Snapshot& Step::former_graph() {
  const std::scoped_lock lock(mutex_);
  if (!former_graph_) former_graph_ = state_.graph.snapshot_before_step();
  return *former_graph_;
}

void Step::test_kept_rows(std::vector<std::uint8_t>& affected) {
  const SourceTable& table = state_.table;
  const std::span<const Change> changes = state_.graph.changes();
  const Paging batches{table.sources.size(), std::max<std::size_t>(1, 1024 / changes.size())};
  const auto with_kept_row = [&](std::size_t index, auto&& function) {
    if (index >= table.sources.size() || table.sources[index].state == Source::absent) return;
    table.layout().with_row(table.memory_of(table.sources[index]), function);
  };
  workers_.for_each(nullptr, batches.pages(), [&](std::size_t batch, unsigned) {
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
void Step::test_absent_rows(std::vector<std::uint8_t>& affected, std::size_t absent) {
  const std::span<const Change> changes = state_.graph.changes();
  const std::span<const Source> sources = state_.table.sources;
  if (4 * changes.size() > absent) {
    for (std::size_t index = 0; index < sources.size(); ++index) {
      affected[index] |= sources[index].state == Source::absent;
    }
    return;
  }
  const Snapshot backward = former_graph().reversed();
  workers_.for_each(nullptr, changes.size(), [&](std::size_t number, unsigned worker) {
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

std::vector<Source*> Step::affected_sources() {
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
    searches += sources[index].state != Source::whole;
  }
  if (searches != 0) {
    former_graph();
    former_graph_ = for_searching(std::move(*former_graph_), searches, workers_);
  }
  return list;
}

// Returns what it cost, with the search that a withdrawn row still needs.
std::size_t Step::repair(Source& source, unsigned worker) {
  RowWorker& rows = state_.row_workers[worker];
  Tally& tally = state_.totals[worker];
  const Dag* former_dag = nullptr;
  if (source.state != Source::whole) former_dag = &rows.complete(source, former_graph(), tally);
  const auto [repaired, work] = rows.repair(source, state_.graph, tally);
  if (repaired) return work + (former_dag != nullptr ? search_cost_ : 0);

  rows.count_vertices(source, tally, -1);
  if (state_.totals.keeps_arcs()) {
    if (former_dag == nullptr) former_dag = &rows.dag(source, former_graph());
    rows.count_arcs(source, *former_dag, tally, -1);
  }
  const std::scoped_lock lock(mutex_);
  withdrawn.push_back(source.vertex);
  return work + (former_dag != nullptr ? 2 : 1) * search_cost_;
}

std::size_t Step::repair(std::span<Source* const> sources) {
  std::atomic<std::size_t> total = 0;
  const Paging batches{sources.size(),
                       std::clamp<std::size_t>(sources.size() / 64 / workers_.count(), 1, 8)};
  workers_.for_each("Repairing", batches.pages(), [&](std::size_t batch, unsigned worker) {
    std::size_t work = 0;
    for (std::size_t index = batches.begin(batch); index < batches.end(batch); ++index) {
      work += repair(*sources[index], worker);
    }
    total += work;
  });
  return total;
}

bool Step::repair_rows(std::optional<std::span<const Vertex>> next_sources) {
  if (cost::change * state_.graph.changes().size() > search_cost_) return false;
  const auto is_leaving = [&](const Source* source) {
    return next_sources && !std::ranges::binary_search(*next_sources, source->vertex);
  };
  for (Source& source : state_.table.sources) {
    if (!is_leaving(&source)) continue;
    state_.row_workers[0].count_row(source, former_graph(), state_.totals[0], -1);
    workers_.poll();
  }
  std::vector<Source*> sources = affected_sources();
  std::erase_if(sources, is_leaving);

  // A row costs at most three searches. Where that could exceed a load, a few rows show how
  // costly the others will be.
  constexpr std::size_t trial_size = 12;
  const std::size_t load_cost = state_.table.sources.size() * search_cost_;
  if (3 * sources.size() * search_cost_ <= load_cost || sources.size() < 4 * trial_size) {
    repair(sources);
    return true;
  }
  for (std::size_t index = 0; index < trial_size; ++index) {
    std::swap(sources[index], sources[index * sources.size() / trial_size]);
  }
  const std::size_t trial_cost = repair(std::span(sources).first(trial_size));
  if (trial_cost / trial_size * (sources.size() - trial_size) > load_cost * 4 / 5) return false;
  repair(std::span(sources).subspan(trial_size));
  return true;
}

}  // namespace

void compute_all(State& state, Snapshot graph) {
  state.table.share_room(state.budget_for_rows());
  std::vector<Source*> sources;
  for (Source& source : state.table.sources) sources.push_back(&source);
  // Scoring the arcs later would mean searching for the absent rows all over again.
  if (std::ranges::count(state.table.sources, Source::no_room, &Source::room) != 0) {
    state.totals.keep_arcs(state.graph.id_limit());
  }
  state.totals.clear(state.graph.slots());
  add_rows(state, sources, std::move(graph));
}

void follow_step(State& state, std::optional<std::span<const Vertex>> sources) {
  state.fit_rows();
  if (state.totals.keeps_arcs()) state.totals.keep_arcs(state.graph.id_limit());
  Step step(state);
  const bool repaired = state.totals.grow(state.graph.slots()) && step.repair_rows(sources);
  std::vector<Vertex> uncounted = std::move(step.withdrawn);
  if (sources) {
    std::ranges::copy(state.table.replace_sources(*sources), std::back_inserter(uncounted));
    state.table.share_room(state.budget_for_rows());
  }
  if (!repaired) return compute_all(state, state.graph.snapshot());
  if (uncounted.empty()) return;
  std::vector<Source*> to_add;
  for (const Vertex vertex : uncounted) to_add.push_back(state.table.find(vertex));
  add_rows(state, to_add, state.graph.snapshot());
}

}  // namespace ffddb::rows
