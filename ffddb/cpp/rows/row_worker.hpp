// All that one thread does to one row at a time.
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
  const Dag& dag(const Source& source, const Snapshot& graph);
  std::vector<Length> distances(const Source& source, std::size_t slots) const;

  // Makes the row whole, in its room or, having none, in this worker's spare row.
  const Dag& complete(Source& source, const Snapshot& graph, const Tally& tally);

  // Adds (sign 1) or takes back (sign -1) what a row that was just completed gives to the totals.
  void count_vertices(const Source& source, Tally& tally, int sign);
  void count_arcs(const Source& source, const Dag& dag, Tally& tally, int sign);

  // Completes the row, and does both of the above.
  void count_row(Source& source, const Snapshot& graph, Tally& tally, int sign);

  struct Outcome {
    bool repaired;
    std::size_t work;
  };
  // For a whole row, or one that was just completed.
  Outcome repair(const Source& source, const Graph& graph, Tally& tally);

  // For what needs a search but no row.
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
