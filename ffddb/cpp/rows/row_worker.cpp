#include "rows/row_worker.hpp"

namespace ffddb::rows {

template <class Function>
auto RowWorker::with_row(const Source& source, Function&& function) {
  const Layout& layout = table_.layout();
  if (source.buffer != Source::no_buffer)
    return layout.with_row(table_.memory_of(source), function);
  if (spare_layout_ != layout) {
    spare_row_ = allocate_zeroed(layout.row_bytes());
    spare_layout_ = layout;
  }
  return layout.with_row(spare_row_.get(), function);
}

const Dag& RowWorker::dag(const Source& source, const CsrGraph& graph) {
  if (source.state == Source::absent) {
    searches[0].run(graph, source.vertex);
    return searches[0].dag();
  }
  return *with_row(source, [&](auto row) {
    return &sorter_.sort(graph.slots(), source.vertex, [&](Vertex tail, auto&& visit) {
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
  });
}

std::vector<Length> RowWorker::distances(const Source& source, std::size_t slots) const {
  if (source.state == Source::absent) return searches[0].distances();
  std::vector<Length> distances(slots);
  table_.layout().with_row(table_.memory_of(source), [&](auto row) {
    for (Vertex target = 0; target < slots; ++target) distances[target] = row.get(target);
  });
  return distances;
}

const Dag& RowWorker::complete(Source& source, const CsrGraph& graph,
                               const PartialTotals& partial) {
  const Dag& paths = dag(source, graph);
  if (source.state == Source::complete) return paths;
  with_row(source, [&](auto row) {
    const std::size_t targets = table_.layout().targets;
    if (source.state == Source::absent) {
      const std::vector<Length>& distances = searches[0].distances();
      for (Vertex target = 0; target < distances.size(); ++target) {
        row.set(target, distances[target]);
      }
      std::fill(row.distances + distances.size(), row.distances + targets, row.infinity);
    }
    std::fill_n(row.cells, targets, Cell{});
    accumulator_.run(row, paths, partial);
  });
  if (source.buffer != Source::no_buffer) source.state = Source::complete;
  return paths;
}

void RowWorker::count_vertices(const Source& source, PartialTotals& partial, int sign) {
  with_row(source, [&](auto row) { partial.count_vertices(row, source.vertex, sign); });
}

void RowWorker::count_arcs(const Source& source, const Dag& dag, PartialTotals& partial, int sign) {
  with_row(source, [&](auto row) { partial.count_arcs(row, dag, sign); });
}

void RowWorker::count_row(Source& source, const CsrGraph& graph, PartialTotals& partial, int sign) {
  count_arcs(source, complete(source, graph, partial), partial, sign);
  count_vertices(source, partial, sign);
}

RowWorker::Outcome RowWorker::repair(const Source& source, const Graph& graph,
                                     PartialTotals& partial) {
  return with_row(source, [&](auto row) {
    Repair repair(row, source.vertex, graph, scratch_);
    const bool repaired = repair.run(partial);
    return Outcome{repaired, repair.work()};
  });
}

}  // namespace ffddb::rows
