// The sources, and the memory of their rows.
#pragma once

#include "common/memory.hpp"
#include "rows/row.hpp"

namespace ffddb::rows {

// Thrown, before anything is allocated, when the rows would not fit the memory budget.
struct OverBudget : std::runtime_error {
  OverBudget() : runtime_error("the rows do not fit the memory budget") {}
};

struct Source {
  Vertex vertex;
  std::uint32_t buffer;
};

class SourceTable {
 public:
  // In ascending order of vertex.
  std::vector<Source> sources;

  std::size_t targets() const { return layout_.targets; }
  std::size_t bytes() const { return rows_.bytes(); }

  // Calls the function with the source's row, as the type that it has.
  template <class Function>
  auto with_row(const Source& source, Function&& function) const {
    return layout_.with_row(rows_[source.buffer], function);
  }

  // Null if the vertex is not a source.
  const Source* find(Vertex vertex) const;

  // Makes the rows large enough for the graph.
  void fit(std::size_t slots, Length longest_path, std::size_t budget);

  // Makes these the sources, and returns the new ones among them, whose rows are not yet computed.
  std::vector<Vertex> replace_sources(std::span<const Vertex> ascending, std::size_t budget);

 private:
  Layout layout_;
  RowTable rows_;
};

}  // namespace ffddb::rows
