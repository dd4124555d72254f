#include "rows/checkpoint.hpp"

namespace ffddb::rows {
namespace {

Sum checked_sum(std::uint64_t low, std::uint64_t high) {
  check_invariant(high < std::uint64_t{1} << 40, "a score is out of range");
  return Sum{high} << 64 | low;
}

}  // namespace

CheckpointWriter::CheckpointWriter(const State& state) : state_(state) {
  const Graph& graph = state.graph;
  for (Vertex tail = 0; state.totals.keeps_arcs() && tail < graph.slots(); ++tail) {
    std::copy_n(graph.out(tail).ids(), graph.out(tail).size(), std::back_inserter(arcs_));
  }
  std::ranges::copy_if(state.table.sources, std::back_inserter(kept_),
                       [](const Source& source) { return source.state != Source::absent; });
  scores_ = {graph.slots(), page_bytes / 20};
  arc_scores_ = {arcs_.size(), page_bytes / 12};
  distances_ = {kept_.size(),
                page_bytes / (graph.slots() * state.table.layout().distance_bytes + 1) + 1};
}

Page CheckpointWriter::write(std::size_t page) const {
  if (page < scores_.count()) return write_scores(page);
  page -= scores_.count();
  if (page < arc_scores_.count()) return write_arc_scores(page);
  return write_distances(page - arc_scores_.count());
}

Page CheckpointWriter::write_scores(std::size_t page) const {
  Table<4> table;
  for (auto vertex = static_cast<Vertex>(scores_.begin(page)); vertex < scores_.end(page);
       ++vertex) {
    const auto [betweenness, reaches, reached_by] = state_.totals.vertex(vertex);
    table.add({low_half(betweenness), high_half(betweenness), static_cast<std::uint64_t>(reaches),
               static_cast<std::uint64_t>(reached_by)});
  }
  return {"scores", pack(table.columns)};
}

Page CheckpointWriter::write_arc_scores(std::size_t page) const {
  Table<2> table;
  for (std::size_t index = arc_scores_.begin(page); index < arc_scores_.end(page); ++index) {
    const Sum betweenness = state_.totals.arc(arcs_[index]);
    table.add({low_half(betweenness), high_half(betweenness)});
  }
  return {"arc-scores", pack(table.columns)};
}

Page CheckpointWriter::write_distances(std::size_t page) const {
  const std::size_t slots = state_.graph.slots();
  std::array<Column, 2> columns;
  auto& [sources, distances] = columns;
  distances.resize((distances_.end(page) - distances_.begin(page)) * slots);
  std::uint64_t* next = distances.data();
  for (std::size_t index = distances_.begin(page); index < distances_.end(page); ++index) {
    sources.push_back(kept_[index].vertex);
    state_.table.layout().with_row(state_.table.memory_of(kept_[index]), [&](auto row) {
      for (Vertex target = 0; target < slots; ++target) {
        *next++ = row.distance(target) == row.infinity ? 0 : row.distance(target) + 1;
      }
    });
  }
  return {"distances", pack(columns)};
}

void CheckpointReader::read(std::string_view section, std::span<const std::string_view> pages) {
  order_.enter(section);
  if (section == "distances") {
    state_.pool->parallel_for(nullptr, pages.size(),
                              [&](std::size_t index, unsigned) { read_distances(pages[index]); });
    return;
  }
  for (const std::string_view page : pages) {
    section == "scores" ? read_scores(page) : read_arc_scores(page);
  }
}

void CheckpointReader::read_scores(std::string_view page) {
  const std::size_t slots = state_.graph.slots();
  Table<4> table;
  table.read(page);
  check_invariant(table.size() <= slots - vertices_read_, "there are more scores than vertices");
  for (std::size_t index = 0; index < table.size(); ++index) {
    const auto [low, high, reaches, reached_by] = table[index];
    check_invariant(reaches < slots && reached_by < slots, "a count of vertices is out of range");
    state_.totals[0].vertices[vertices_read_++] = {checked_sum(low, high),
                                                   static_cast<std::int64_t>(reaches),
                                                   static_cast<std::int64_t>(reached_by)};
  }
}

void CheckpointReader::read_arc_scores(std::string_view page) {
  Table<2> table;
  table.read(page);
  check_invariant(table.size() <= state_.graph.size() - arcs_read_,
                  "there are more scores than arcs");
  if (table.size() != 0) state_.totals.keep_arcs(state_.graph.id_limit());
  for (std::size_t index = 0; index < table.size(); ++index) {
    state_.totals[0].arcs[++arcs_read_] = checked_sum(table[index][0], table[index][1]);
  }
}

void CheckpointReader::read_distances(std::string_view page) {
  const std::size_t slots = state_.graph.slots();
  std::array<Column, 2> columns;
  unpack(page, columns);
  const auto& [sources, distances] = columns;
  check_invariant(distances.size() == sources.size() * slots, "a row has the wrong length");
  const Length longest = state_.graph.longest_path();
  check_invariant(
      std::ranges::all_of(distances, [&](Length value) { return value <= longest + 1; }),
      "a distance is out of range");
  for (std::size_t index = 0; index < sources.size(); ++index) {
    const std::uint64_t* const values = distances.data() + index * slots;
    Source* const source =
        sources[index] < slots ? state_.table.find(static_cast<Vertex>(sources[index])) : nullptr;
    check_invariant(source != nullptr && values[source->vertex] == 1, "a row has no source");
    {
      // With a smaller budget than the writer had, the last rows are left out.
      const std::scoped_lock lock(mutex_);
      check_invariant(source->state == Source::absent, "a row is listed twice");
      if (!state_.table.assign_buffer(*source)) continue;
      source->state = Source::distances_only;
    }
    state_.table.layout().with_row(state_.table.memory_of(*source), [&](auto row) {
      // The stored 0 means unreachable. Subtracting 1 wraps it to more than any distance.
      for (Vertex target = 0; target < slots; ++target) row.set(target, values[target] - 1);
    });
  }
}

void CheckpointReader::finish() {
  order_.finish();
  check_invariant(vertices_read_ == state_.graph.slots(), "the score of a vertex is missing");
  check_invariant(arcs_read_ == 0 || arcs_read_ == state_.graph.size(),
                  "the score of an arc is missing");
  state_.table.assign_buffers(state_.budget_for_rows());
}

}  // namespace ffddb::rows
