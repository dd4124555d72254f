// The sources, and buffers for as many of their rows as the budget allows.
#pragma once

#include "common/memory.hpp"
#include "rows/row.hpp"

namespace ffddb::rows {

struct Source {
  enum State : std::uint8_t {
    absent,          // Its row must be searched for when a step needs it.
    distances_only,  // Read from a checkpoint; σ and δ follow from the DAG when needed.
    complete,
  };
  static constexpr std::uint32_t no_buffer = ~std::uint32_t{0};

  Vertex vertex;
  std::uint32_t buffer = no_buffer;
  State state = absent;
};

class SourceTable {
 public:
  // In ascending order of vertex.
  std::vector<Source> sources;

  const Layout& layout() const { return layout_; }
  std::size_t bytes() const { return rows_.bytes(); }
  std::byte* memory_of(const Source& source) const { return rows_[source.buffer]; }
  std::size_t rows_kept() const;

  // Null if the vertex is not a source.
  Source* find(Vertex vertex);

  // Makes the rows large enough for the graph. Those that then exceed the budget are freed.
  void fit(std::size_t slots, Length longest_path, std::size_t budget);

  // Allocates as many buffers as the sources need and the budget allows.
  void allocate_buffers(std::size_t budget);

  // Gives the source a buffer unless it has one. Returns false if none is free.
  bool assign_buffer(Source& source);

  // Allocates buffers, and assigns them to the sources in order while they last.
  void assign_buffers(std::size_t budget);

  // Makes these the sources, and returns the new ones among them.
  std::vector<Vertex> replace_sources(std::span<const Vertex> ascending);

 private:
  Layout layout_;
  RowTable rows_;
  std::vector<std::uint32_t> free_buffers_;
};

}  // namespace ffddb::rows
