#include "rows/neighbours.hpp"

namespace ffddb::rows {

Neighbours::Neighbours(const CsrGraph& graph, Vertex vertex)
    : size_(static_cast<std::uint32_t>(graph.starts[vertex + 1] - graph.starts[vertex])) {
  if (size_ == 0) return;
  const auto own = [&](const auto& column) {
    return std::span(column).subspan(graph.starts[vertex], size_);
  };
  const std::vector<Block> dense = dense_blocks(own(graph.heads));
  block_count_ = static_cast<std::uint32_t>(dense.size());
  memory_.reset(new std::byte[size_ * bytes_per_arc + dense.size() * sizeof(Block)]);
  std::byte* next = memory_.get();
  for (const auto bytes : {std::as_bytes(own(graph.lengths)), std::as_bytes(own(graph.heads)),
                           std::as_bytes(own(graph.ids)), std::as_bytes(std::span(dense))}) {
    next = std::ranges::copy(bytes, next).out;
  }
}

// Returns no blocks if they would hold too few neighbours, on average, to speed up a scan.
std::vector<Neighbours::Block> Neighbours::dense_blocks(std::span<const Vertex> vertices) {
  constexpr std::size_t fewest = 16;
  constexpr std::size_t fewest_each = 4;
  std::vector<Block> blocks;
  if (vertices.size() < fewest) return {};
  for (std::uint32_t index = 0; index < vertices.size(); ++index) {
    if (blocks.empty() || vertices[index] >= blocks.back().first_vertex + 64) {
      blocks.push_back({0, vertices[index] / 32 * 32, index});
    }
    blocks.back().members |= std::uint64_t{1} << (vertices[index] - blocks.back().first_vertex);
  }
  if (blocks.size() * fewest_each > vertices.size()) return {};
  return blocks;
}

std::uint32_t Neighbours::find(Vertex vertex) const {
  const Vertex* const end = vertices() + size_;
  const Vertex* const found = std::lower_bound(vertices(), end, vertex);
  return found != end && *found == vertex ? static_cast<std::uint32_t>(found - vertices()) : size_;
}

}  // namespace ffddb::rows
