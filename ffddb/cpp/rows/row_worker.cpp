#include "rows/row_worker.hpp"

namespace ffddb::rows {

void RowWorker::compute(const Source& source, const CsrGraph& graph, PartialTotals& partial) {
  search_.run(graph, source.vertex);
  table_.with_row(source, [&](auto row) {
    const std::span distances = search_.distances();
    for (Vertex target = 0; target < distances.size(); ++target) row.set(target, distances[target]);
    std::fill(row.distances + distances.size(), row.distances + table_.targets(), row.infinity);
    std::fill_n(row.cells, table_.targets(), Cell{});
    accumulator_.run(row, search_.dag(), partial);
    partial.count_arcs(row, search_.dag(), 1);
    partial.count_vertices(row, source.vertex, 1);
  });
}

void RowWorker::count_vertices(const Source& source, PartialTotals& partial, int sign) {
  table_.with_row(source, [&](auto row) { partial.count_vertices(row, source.vertex, sign); });
}

void RowWorker::count_arcs(const Source& source, const CsrGraph& graph, PartialTotals& partial,
                           int sign) {
  table_.with_row(source, [&](auto row) {
    // The distances give the DAG, so no search is needed.
    const Dag& dag = sorter_.sort(graph.slots(), source.vertex, [&](Vertex tail, auto&& visit) {
      const Length from = row.distance(tail);
      if (from == row.infinity) return;
      const std::size_t start = graph.starts[tail];
      const Vertex* const heads = graph.heads.data() + start;
      const Length* const lengths = graph.lengths.data() + start;
      for_each_if(
          graph.starts[tail + 1] - start,
          [=](std::size_t index) { return from + lengths[index] == row.distance(heads[index]); },
          [&](std::size_t index) { visit(heads[index], graph.ids[start + index]); });
    });
    partial.count_arcs(row, dag, sign);
  });
}

RowWorker::Outcome RowWorker::repair(const Source& source, const Graph& graph,
                                     PartialTotals& partial) {
  return table_.with_row(source, [&](auto row) {
    Repair repair(row, source.vertex, graph, scratch_);
    const bool repaired = repair.run(partial);
    return Outcome{repaired, repair.work()};
  });
}

}  // namespace ffddb::rows
