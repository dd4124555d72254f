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

// Distances have an array of their own, of the narrowest type that the graph allows, since most of
// a repair is spent comparing them.
template <class Distance>
struct Row {
  // The distance of an unreachable target.
  static constexpr Length infinity =
      std::min<Length>(std::numeric_limits<Distance>::max(), unreachable);

  Distance* distances;
  Cell* cells;

  Length distance(Vertex vertex) const { return distances[vertex]; }
  PathCount& paths(Vertex vertex) const { return cells[vertex].paths; }
  Dependency& dependency(Vertex vertex) const { return cells[vertex].dependency; }

  // `get` and `set` convert between `infinity` and the `unreachable` that the rest of the core
  // uses.
  Length get(Vertex vertex) const {
    return distance(vertex) == infinity ? unreachable : distance(vertex);
  }
  void set(Vertex vertex, Length distance) const {
    distances[vertex] = static_cast<Distance>(std::min(distance, infinity));
  }
};

struct Layout {
  // The capacity of a row, in targets. Those beyond the graph are unreachable.
  std::size_t targets = 0;
  std::size_t distance_bytes = 0;

  bool operator==(const Layout&) const = default;

  static std::size_t distance_bytes_for(Length longest_path) {
    if (longest_path < Row<std::uint16_t>::infinity) return 2;
    return longest_path < Row<std::uint32_t>::infinity ? 4 : 8;
  }

  std::size_t cells_offset() const {
    return (targets * distance_bytes / sizeof(Cell) + 1) * sizeof(Cell);
  }
  std::size_t row_bytes() const { return cells_offset() + targets * sizeof(Cell); }

  // Calls the function with this memory as a Row of the right distance type.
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
