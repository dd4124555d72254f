// The operations on a single row, with the scratch memory that one thread needs for them.
#pragma once

#include "rows/repair.hpp"
#include "rows/table.hpp"
#include "scoring/accumulate.hpp"

namespace ffddb::rows {

class alignas(cache_line) RowWorker {
 public:
  explicit RowWorker(const SourceTable& table) : table_(table) {}

  // Computes a row from scratch, and adds it to the totals.
  void compute(const Source& source, const CsrGraph& graph, PartialTotals& partial);

  // These add (sign 1) or subtract (sign -1) a row's contribution. The graph must be the row's own.
  void count_vertices(const Source& source, PartialTotals& partial, int sign);
  void count_arcs(const Source& source, const CsrGraph& graph, PartialTotals& partial, int sign);

  struct Outcome {
    bool repaired;
    std::size_t work;
  };
  Outcome repair(const Source& source, const Graph& graph, PartialTotals& partial);

 private:
  const SourceTable& table_;
  Search search_;
  DagSorter sorter_;
  Accumulator accumulator_;
  RepairScratch scratch_;
};

}  // namespace ffddb::rows
