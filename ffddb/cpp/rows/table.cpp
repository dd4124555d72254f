#include "rows/table.hpp"

#include <utility>

namespace ffddb::rows {

std::size_t SourceTable::rows_kept() const {
  return sources.size() -
         static_cast<std::size_t>(std::ranges::count(sources, Source::absent, &Source::state));
}

Source* SourceTable::find(Vertex vertex) {
  const auto found = std::ranges::lower_bound(sources, vertex, {}, &Source::vertex);
  return found != sources.end() && found->vertex == vertex ? &*found : nullptr;
}

void SourceTable::fit(std::size_t slots, Length longest_path, std::size_t budget) {
  Layout wider = layout_;
  wider.distance_bytes = std::max(wider.distance_bytes, Layout::distance_bytes_for(longest_path));
  if (slots > wider.targets) wider.targets = wider.targets == 0 ? slots : grown_capacity(slots);
  if (wider == layout_) return;

  const std::size_t kept = std::min(rows_.size(), budget / wider.row_bytes());
  rows_.widen(wider.row_bytes(), kept, [&](std::byte* from, std::byte* to) {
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
  std::erase_if(free_buffers_, [&](std::uint32_t buffer) { return buffer >= kept; });
  for (Source& source : sources) {
    if (source.buffer >= kept) source = {source.vertex};
  }
}

void SourceTable::allocate_buffers(std::size_t budget) {
  const std::size_t before = rows_.size();
  rows_.reserve(std::min(sources.size(), budget / layout_.row_bytes()));
  for (auto buffer = static_cast<std::uint32_t>(rows_.size()); buffer > before;) {
    free_buffers_.push_back(--buffer);
  }
}

bool SourceTable::assign_buffer(Source& source) {
  if (source.buffer == Source::no_buffer && !free_buffers_.empty()) {
    source.buffer = free_buffers_.back();
    free_buffers_.pop_back();
  }
  return source.buffer != Source::no_buffer;
}

void SourceTable::assign_buffers(std::size_t budget) {
  allocate_buffers(budget);
  for (Source& source : sources) assign_buffer(source);
}

std::vector<Vertex> SourceTable::replace_sources(std::span<const Vertex> ascending) {
  std::vector<Source> replacement;
  std::vector<Vertex> added;
  for (const Vertex vertex : ascending) {
    Source* const known = find(vertex);
    replacement.push_back(known != nullptr ? std::exchange(*known, {vertex}) : Source{vertex});
    if (known == nullptr) added.push_back(vertex);
  }
  for (const Source& source : sources) {
    if (source.buffer != Source::no_buffer) free_buffers_.push_back(source.buffer);
  }
  sources = std::move(replacement);
  return added;
}

}  // namespace ffddb::rows
