// What the rows engine holds for one source: distance, σ and δ of every target.
#pragma once

#include <algorithm>
#include <limits>

#include "scoring/totals.hpp"

namespace ffddb::rows {

struct Cell {
  PathCount paths;
  Dependency dependency;
};

// Distances lie apart from the rest and are as narrow as the graph allows, since most of a repair
// is spent comparing them.
template <class Distance>
struct Row {
  // The distance of an unreachable target.
  static constexpr Length far = std::min<Length>(std::numeric_limits<Distance>::max(), unreachable);

  Distance* distances;
  Cell* cells;

  Length distance(Vertex vertex) const { return distances[vertex]; }
  PathCount& paths(Vertex vertex) const { return cells[vertex].paths; }
  Dependency& dependency(Vertex vertex) const { return cells[vertex].dependency; }

  // These two speak of `unreachable`, as the rest of the core does, in place of `far`.
  Length get(Vertex vertex) const {
    return distance(vertex) == far ? unreachable : distance(vertex);
  }
  void set(Vertex vertex, Length distance) const {
    distances[vertex] = static_cast<Distance>(std::min(distance, far));
  }
};

struct Layout {
  // How many targets a row has room for. Those beyond the graph are unreachable.
  std::size_t targets = 0;
  std::size_t distance_bytes = 0;

  bool operator==(const Layout&) const = default;

  static std::size_t distance_bytes_for(Length longest_path) {
    if (longest_path < Row<std::uint16_t>::far) return 2;
    return longest_path < Row<std::uint32_t>::far ? 4 : 8;
  }

  std::size_t cells_offset() const {
    return (targets * distance_bytes / sizeof(Cell) + 1) * sizeof(Cell);
  }
  std::size_t row_bytes() const { return cells_offset() + targets * sizeof(Cell); }

  // Calls the function with the row in this memory, as the type that it has.
  template <class Function>
  auto with_row(std::byte* memory, Function&& function) const {
    const auto as = [&]<class Distance>(Distance) {
      return function(Row<Distance>{reinterpret_cast<Distance*>(memory),
                                    reinterpret_cast<Cell*>(memory + cells_offset())});
    };
    if (distance_bytes == 2) return as(std::uint16_t{});
    return distance_bytes == 4 ? as(std::uint32_t{}) : as(std::uint64_t{});
  }
};

}  // namespace ffddb::rows
