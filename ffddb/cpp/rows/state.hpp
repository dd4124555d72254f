// Everything that the rows engine holds.
#pragma once

#include "rows/row_worker.hpp"

namespace ffddb::rows {

struct State {
  State(const Snapshot& snapshot, std::size_t memory_budget, std::unique_ptr<Workers> threads)
      : workers(std::move(threads)),
        graph(snapshot),
        totals(workers->count()),
        budget(memory_budget) {
    for (unsigned worker = 0; worker < workers->count(); ++worker) row_workers.emplace_back(table);
    totals.clear(graph.slots());
  }

  // What the graph and each thread's arrays take, however many rows are kept.
  std::size_t overhead() const {
    return graph.bytes() + workers->count() * graph.slots() * sizeof(Tally::Counts);
  }

  std::size_t budget_for_rows() const { return budget - std::min(budget, overhead()); }
  void fit_rows() { table.fit(graph.slots(), graph.longest_path(), budget_for_rows()); }

  std::unique_ptr<Workers> workers;
  Graph graph;
  SourceTable table;
  Totals totals;
  std::vector<RowWorker> row_workers;
  std::size_t budget;
};

}  // namespace ffddb::rows
