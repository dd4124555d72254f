#include "common/components.hpp"

#include <algorithm>

namespace ffddb {

// Tarjan's algorithm, with a stack of its own because a path may be millions of vertices long.
std::vector<Vertex> strong_components(std::span<const std::size_t> starts,
                                      std::span<const Vertex> heads, Terminals terminals) {
  constexpr Vertex none = ~Vertex{0};
  struct Frame {
    Vertex vertex;
    Vertex index;
    std::size_t next_arc;
  };
  const std::size_t slots = starts.size() - 1;
  std::vector<Vertex> components(slots, none);
  std::vector<Vertex> lowlinks(slots, none);
  std::vector<Vertex> unassigned;
  std::vector<Frame> frames;
  Vertex visited = 0;
  const auto enter = [&](Vertex vertex) {
    lowlinks[vertex] = visited;
    unassigned.push_back(vertex);
    frames.push_back({vertex, visited++, starts[vertex + is_terminal(terminals, vertex)]});
  };
  for (Vertex root = 0; root < slots; ++root) {
    if (lowlinks[root] == none) enter(root);
    while (!frames.empty()) {
      const auto [vertex, index, next_arc] = frames.back();
      if (next_arc < starts[vertex + 1]) {
        const Vertex head = heads[next_arc];
        if (lowlinks[head] == none) {
          enter(head);
          continue;
        }
        if (components[head] == none) lowlinks[vertex] = std::min(lowlinks[vertex], lowlinks[head]);
        ++frames.back().next_arc;
        continue;
      }
      frames.pop_back();
      while (lowlinks[vertex] == index && components[vertex] == none) {
        components[unassigned.back()] = vertex;
        unassigned.pop_back();
      }
    }
  }
  return components;
}

}  // namespace ffddb
