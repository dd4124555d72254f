// The operations on a single row, with the scratch memory that one thread needs for them.
#pragma once

#include "common/search.hpp"
#include "rows/repair.hpp"
#include "rows/table.hpp"
#include "scoring/accumulate.hpp"

namespace ffddb::rows {

class alignas(cache_line) RowWorker {
 public:
  explicit RowWorker(const SourceTable& table) : table_(table) {}

  // The DAG of a source: from its distances if they are kept, else by a search. Valid, like
  // `distances`, until this worker's next call.
  const Dag& dag(const Source& source, const CsrGraph& graph);
  std::vector<Length> distances(const Source& source, std::size_t slots) const;

  // Computes whatever the row lacks. A source with no buffer uses this worker's spare row.
  const Dag& complete(Source& source, const CsrGraph& graph, const PartialTotals& partial);

  // Adds (sign 1) or subtracts (sign -1) the contribution of a row that was just completed.
  void count_vertices(const Source& source, PartialTotals& partial, int sign);
  void count_arcs(const Source& source, const Dag& dag, PartialTotals& partial, int sign);

  // Completes the row, and then counts both its vertices and its arcs.
  void count_row(Source& source, const CsrGraph& graph, PartialTotals& partial, int sign);

  struct Outcome {
    bool repaired;
    std::size_t work;
  };
  // The row must be complete, in the source's buffer or in this worker's spare row.
  Outcome repair(const Source& source, const Graph& graph, PartialTotals& partial);

  // Also for callers that need a search but no row.
  std::array<Search, 2> searches;

 private:
  template <class Function>
  auto with_row(const Source& source, Function&& function);

  const SourceTable& table_;
  Memory spare_row_;
  Layout spare_layout_;
  DagSorter sorter_;
  Accumulator accumulator_;
  RepairScratch scratch_;
};

}  // namespace ffddb::rows
