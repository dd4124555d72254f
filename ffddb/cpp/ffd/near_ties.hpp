// On rounded lengths, finding a pair whose shortest path the rounding may have decided.
//
// Suppose that a truly shortest path is not its pair's lightest, and take one with the fewest arcs.
// Its subpaths are their pairs' lightest, so it is in one of the pair's triples, and that triple is
// within the two paths' rounding error of the lightest. So as long as no pair has such a near tie,
// FFD's shortest paths are exactly the true ones.
#pragma once

#include "ffd/tuple_system.hpp"

namespace ffddb::ffd {

bool any_pair_has_near_tie(const TupleSystem& system, ThreadPool& pool);

// Looks only at the pairs that `TupleSystem::note_if_close` listed, and empties those lists.
bool noted_pair_has_near_tie(TupleSystem& system);

}  // namespace ffddb::ffd
