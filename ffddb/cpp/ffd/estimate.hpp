// Estimates the size of a tuple system from a few searches, before any of it is allocated.
#pragma once

#include "ffd/budget.hpp"

namespace ffddb::ffd {

// A lower bound: the size of just the pairs and the arcs.
Size least_size(std::size_t slots, std::size_t arcs);

// `pruned` is the graph, perhaps without some of its `arcs` that lie on no shortest path.
// The sample is larger when the first guess is near the limits.
Size estimate_size(const CsrGraph& pruned, std::size_t arcs, const Limits& limits,
                   ThreadPool& pool);

}  // namespace ffddb::ffd
