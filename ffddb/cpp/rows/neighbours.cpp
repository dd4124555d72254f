#include "rows/neighbours.hpp"

namespace ffddb::rows {

Neighbours::Neighbours(const Snapshot& graph, Vertex vertex)
    : size_(static_cast<std::uint32_t>(graph.starts[vertex + 1] - graph.starts[vertex])) {
  if (size_ == 0) return;
  const auto own = [&](const auto& column) {
    return std::span(column).subspan(graph.starts[vertex], size_);
  };
  const std::vector<Stretch> crowded = crowded_stretches(own(graph.heads));
  stretch_count_ = static_cast<std::uint32_t>(crowded.size());
  memory_.reset(new std::byte[size_ * bytes_per_arc + crowded.size() * sizeof(Stretch)]);
  std::byte* next = memory_.get();
  for (const auto bytes : {std::as_bytes(own(graph.lengths)), std::as_bytes(own(graph.heads)),
                           std::as_bytes(own(graph.ids)), std::as_bytes(std::span(crowded))}) {
    next = std::ranges::copy(bytes, next).out;
  }
}

// None, unless they hold enough neighbours each to be worth it.
std::vector<Neighbours::Stretch> Neighbours::crowded_stretches(std::span<const Vertex> vertices) {
  constexpr std::size_t fewest = 16;
  constexpr std::size_t fewest_each = 4;
  std::vector<Stretch> stretches;
  if (vertices.size() < fewest) return {};
  for (std::uint32_t index = 0; index < vertices.size(); ++index) {
    if (stretches.empty() || vertices[index] >= stretches.back().first_vertex + 64) {
      stretches.push_back({0, vertices[index] / 32 * 32, index});
    }
    stretches.back().members |= std::uint64_t{1}
                                << (vertices[index] - stretches.back().first_vertex);
  }
  if (stretches.size() * fewest_each > vertices.size()) return {};
  return stretches;
}

std::uint32_t Neighbours::find(Vertex vertex) const {
  const Vertex* const end = vertices() + size_;
  const Vertex* const found = std::lower_bound(vertices(), end, vertex);
  return found != end && *found == vertex ? static_cast<std::uint32_t>(found - vertices()) : size_;
}

}  // namespace ffddb::rows
