#include "rows/table.hpp"

namespace ffddb::rows {
namespace {

void require_room(std::size_t rows, const Layout& layout, std::size_t budget) {
  if (rows > budget / layout.row_bytes()) throw OverBudget();
}

}  // namespace

const Source* SourceTable::find(Vertex vertex) const {
  const auto found = std::ranges::lower_bound(sources, vertex, {}, &Source::vertex);
  return found != sources.end() && found->vertex == vertex ? &*found : nullptr;
}

void SourceTable::fit(std::size_t slots, Length longest_path, std::size_t budget) {
  Layout wider = layout_;
  wider.distance_bytes = std::max(wider.distance_bytes, Layout::distance_bytes_for(longest_path));
  if (slots > wider.targets) wider.targets = wider.targets == 0 ? slots : grown_capacity(slots);
  if (wider == layout_) return;

  require_room(rows_.size(), wider, budget);
  rows_.widen(wider.row_bytes(), rows_.size(), [&](std::byte* from, std::byte* to) {
    layout_.with_row(from, [&](auto narrow) {
      wider.with_row(to, [&](auto wide) {
        for (Vertex target = 0; target < wider.targets; ++target) {
          wide.set(target, target < layout_.targets ? narrow.get(target) : unreachable);
        }
        std::copy_n(narrow.cells, layout_.targets, wide.cells);
      });
    });
  });
  layout_ = wider;
}

std::vector<Vertex> SourceTable::replace_sources(std::span<const Vertex> ascending,
                                                 std::size_t budget) {
  require_room(ascending.size(), layout_, budget);
  rows_.reserve(ascending.size());
  std::vector<bool> in_use(rows_.size());
  for (const Vertex vertex : ascending) {
    if (const Source* const known = find(vertex)) in_use[known->buffer] = true;
  }
  std::vector<Source> replacement;
  std::vector<Vertex> added;
  std::uint32_t free_buffer = 0;
  for (const Vertex vertex : ascending) {
    if (const Source* const known = find(vertex)) {
      replacement.push_back(*known);
      continue;
    }
    while (in_use[free_buffer]) ++free_buffer;
    replacement.push_back({vertex, free_buffer++});
    added.push_back(vertex);
  }
  sources = std::move(replacement);
  return added;
}

}  // namespace ffddb::rows
