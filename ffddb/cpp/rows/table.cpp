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
  std::erase_if(free_rooms_, [&](std::uint32_t room) { return room >= kept; });
  for (Source& source : sources) {
    if (source.room >= kept) source = {source.vertex};
  }
}

void SourceTable::make_room(std::size_t budget) {
  const std::size_t before = rows_.size();
  rows_.reserve(std::min(sources.size(), budget / layout_.row_bytes()));
  for (auto room = static_cast<std::uint32_t>(rows_.size()); room > before;) {
    free_rooms_.push_back(--room);
  }
}

bool SourceTable::give_room(Source& source) {
  if (source.room == Source::no_room && !free_rooms_.empty()) {
    source.room = free_rooms_.back();
    free_rooms_.pop_back();
  }
  return source.room != Source::no_room;
}

void SourceTable::share_room(std::size_t budget) {
  make_room(budget);
  for (Source& source : sources) give_room(source);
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
    if (source.room != Source::no_room) free_rooms_.push_back(source.room);
  }
  sources = std::move(replacement);
  return added;
}

}  // namespace ffddb::rows
