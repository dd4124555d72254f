// Everything that the cache of rows holds.
#pragma once

#include "rows/row_worker.hpp"

namespace ffddb::rows {

struct State {
  State(const CsrGraph& csr, std::size_t memory_budget, std::unique_ptr<ThreadPool> threads)
      : pool(std::move(threads)), graph(csr), totals(pool->size()), budget(memory_budget) {
    for (unsigned worker = 0; worker < pool->size(); ++worker) row_workers.emplace_back(table);
    totals.clear(graph.slots());
  }

  std::size_t budget_for_rows() const { return budget - std::min(budget, graph.bytes()); }
  void fit_rows() { table.fit(graph.slots(), graph.longest_path(), budget_for_rows()); }

  std::unique_ptr<ThreadPool> pool;
  Graph graph;
  SourceTable table;
  Totals totals;
  std::vector<RowWorker> row_workers;
  std::size_t budget;
};

}  // namespace ffddb::rows
