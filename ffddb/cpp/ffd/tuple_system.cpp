#include "ffd/tuple_system.hpp"

#include <cstring>

namespace ffddb::ffd {

TupleSystem::TupleSystem(const CsrGraph& graph, std::size_t steps_since_reset,
                         unsigned worker_count)
    : arcs(graph),
      levels(steps_since_reset),
      workers(worker_count, WorkerState(arena)),
      slots_(graph.slots()),
      table_(slots_ * sizeof(Pair)) {
  table_.reserve(slots_);
}

std::size_t TupleSystem::total(std::int64_t WorkerState::* counter) const {
  std::int64_t sum = 0;
  for (const WorkerState& worker : workers) sum += worker.*counter;
  return static_cast<std::size_t>(sum);
}

void TupleSystem::grow(std::size_t slots) {
  if (slots > table_.size()) {
    const std::size_t capacity = grown_capacity(slots);
    table_.widen(capacity * sizeof(Pair), slots_, [&](const std::byte* from, std::byte* to) {
      std::memcpy(to, from, slots_ * sizeof(Pair));
    });
    table_.reserve(capacity);
  }
  arcs.grow(slots);
  const auto first_new = static_cast<Vertex>(std::exchange(slots_, slots));
  for (Vertex source = first_new; source < slots; ++source) {
    start_row(source);
    row(source)[source].paths = PathCount::one();
  }
}

}  // namespace ffddb::ffd
