// A breadth-first search that finds only the levels. Most of a pair update is spent in it, if the
// graph is unweighted.
#pragma once

#include <array>
#include <cstring>
#include <utility>

#include "common/csr_graph.hpp"

namespace ffddb {

// The processor cannot predict whether an arc leads to a new vertex, or when a short list of arcs
// ends. So the loops here seldom branch on either.
template <class Graph>
class BreadthFirst {
 public:
  // Calls `visit(vertices)` for each level, from the source's on, for as long as it returns true.
  // Returns the vertices of those levels, which are valid until the next run. `reverse` may be
  // null.
  template <class Visit>
  std::span<const Vertex> run(const Graph& graph, const Graph* reverse, Vertex source,
                              Terminals terminals, Visit&& visit) {
    const std::size_t slots = graph.slots();
    is_reached_.resize(slots);
    queue_.resize(slots + 1);
    count_ = 0;
    reach({&source, 1});
    std::size_t arcs_left = graph.size();
    for (std::size_t begin = 0, end = 1; begin < end; begin = std::exchange(end, count_)) {
      const std::span<const Vertex> level(queue_.data() + begin, end - begin);
      if (!visit(level) || end == slots) break;
      std::size_t arcs = 0;
      for (const Vertex tail : level) arcs += graph.starts[tail + 1] - graph.starts[tail];
      arcs_left -= arcs;
      // These are the costs of the two directions, as measured.
      if (reverse != nullptr && terminals.empty() &&
          6 * arcs > 2 * arcs_left + 16 * (slots - end) + slots) {
        search_bottom_up(*reverse);
      } else {
        search_top_down(graph, level, begin == 0 ? Terminals{} : terminals);
      }
    }
    const std::span<const Vertex> reached(queue_.data(), count_);
    if (count_ > slots / 16) {
      is_reached_.clear();
    } else {
      for (const Vertex vertex : reached) is_reached_[vertex] = 0;
    }
    return reached;
  }

 private:
  // Every vertex is written to the queue, but only a new one is counted.
  void reach(std::span<const Vertex> vertices) {
    std::uint8_t* const is_reached = is_reached_.data();
    Vertex* next = queue_.data() + count_;
    for (const Vertex vertex : vertices) {
      *next = vertex;
      next += std::exchange(is_reached[vertex], 1) ^ 1;
    }
    count_ = static_cast<std::size_t>(next - queue_.data());
  }

  // Short lists of heads are first joined into a long one, by copies of a fixed size.
  void search_top_down(const Graph& graph, std::span<const Vertex> level, Terminals terminals) {
    constexpr std::size_t width = 8;
    const std::size_t* const starts = graph.starts.data();
    const std::span<const Vertex> heads = graph.heads;
    std::array<Vertex, 128 * width> joined;
    std::size_t size = 0;
    for (const Vertex tail : level) {
      if (is_terminal(terminals, tail)) continue;
      const std::size_t start = starts[tail];
      const std::size_t degree = starts[tail + 1] - start;
      if (degree > width || start + width > heads.size()) {
        reach(heads.subspan(start, degree));
        continue;
      }
      std::memcpy(&joined[size], &heads[start], width * sizeof(Vertex));
      size += degree;
      if (size + width > joined.size()) reach({joined.data(), std::exchange(size, 0)});
    }
    reach({joined.data(), size});
  }

  // When a level has many of the remaining arcs, it is quicker for each other vertex to look for
  // one parent (Beamer, Asanović and Patterson's direction-optimizing search).
  void search_bottom_up(const Graph& reverse) {
    const std::uint8_t* const is_reached = is_reached_.data();
    Vertex* const first = queue_.data() + count_;
    Vertex* last = first;
    for (Vertex vertex = 0; vertex < is_reached_.size(); ++vertex) {
      *last = vertex;
      last += is_reached[vertex] ^ 1;
    }
    Vertex* next = first;
    for (const Vertex vertex : std::span(first, last)) {
      const Vertex* tail = reverse.heads.data() + reverse.starts[vertex];
      const Vertex* const end = reverse.heads.data() + reverse.starts[vertex + 1];
      int has_parent = 0;
      for (; end - tail >= 4 && has_parent == 0; tail += 4) {
        for (const Vertex each : std::span(tail, 4)) has_parent |= is_reached[each];
      }
      if (has_parent == 0) {
        for (; tail != end; ++tail) has_parent |= is_reached[*tail];
      }
      *next = vertex;
      next += has_parent;
    }
    reach({first, next});
  }

  // All zero between runs.
  std::vector<std::uint8_t> is_reached_;
  // It has one place more than there are vertices, for a write that is not counted.
  std::vector<Vertex> queue_;
  std::size_t count_ = 0;
};

}  // namespace ffddb
