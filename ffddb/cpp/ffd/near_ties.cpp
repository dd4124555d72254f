#include "ffd/near_ties.hpp"

#include <atomic>

namespace ffddb::ffd {
namespace {

// A rounded length is wrong by at most one unit and a part in 2^49: see `Unit.lengths`.
constexpr int precise_bits = 49;
static_assert(2 * (most_vertices + (unreachable >> precise_bits) + 1) < widest_near_tie);

// An upper bound on the number of arcs in the triple's path, if no subpath has a tie.
std::size_t count_arcs(const TupleSystem& system, Triple triple) {
  for (std::size_t count = 0; count < system.slots(); count += 2) {
    if (triple.tuple.is_arc()) return count + 1;
    const Arc& first = system.arcs[triple.tuple.first()];
    const Arc& last = system.arcs[triple.tuple.last()];
    if (first.head == last.tail) return count + 2;
    const Pair& interior = system.row(first.head)[last.tail];
    const Length weight = triple.weight - first.length - last.length;
    if (interior.lightest.none() || interior.entry.weight != weight) break;  // It is historical.
    triple = {weight, interior.lightest};
  }
  return system.slots();
}

Length rounding_error(const TupleSystem& system, const Triple& triple) {
  return count_arcs(system, triple) + (triple.weight >> precise_bits) + 1;
}

bool has_near_tie(const TupleSystem& system, PairId id) {
  const Triple lightest{system[id].entry.weight, system[id].lightest};
  std::size_t within_error = 0;
  system.for_each_triple(id, [&](const Triple& triple) {
    const Length excess = triple.weight - lightest.weight;
    within_error += excess == 0 ||
                    (excess < widest_near_tie &&
                     excess <= rounding_error(system, lightest) + rounding_error(system, triple));
  });
  return within_error > 1;
}

}  // namespace

bool any_pair_has_near_tie(const TupleSystem& system, ThreadPool& pool) {
  std::atomic<bool> found = false;
  pool.parallel_for(nullptr, system.slots(), [&](std::size_t source, unsigned) {
    for (Vertex target = 0; target < system.slots() && !found; ++target) {
      if (has_near_tie(system, PairId::of(static_cast<Vertex>(source), target))) found = true;
    }
  });
  return found;
}

bool noted_pair_has_near_tie(TupleSystem& system) {
  bool found = false;
  for (WorkerState& worker : system.workers) {
    for (const PairId id : std::exchange(worker.close_pairs, {})) {
      found = found || has_near_tie(system, id);
    }
  }
  return found;
}

}  // namespace ffddb::ffd
