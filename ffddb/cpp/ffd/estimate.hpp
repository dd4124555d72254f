// The size of a tuple system, from a few searches and before any of it is allocated.
#pragma once

#include "ffd/budget.hpp"

namespace ffddb::ffd {

// What the pairs and the arcs take, whatever the shortest paths are.
Size least_size(std::size_t slots, std::size_t arcs);

// `useful` is the graph, perhaps without some of its `arcs` that lie on no shortest path.
// The sample is larger when the first guess is near the limits.
Size estimate_size(const CsrGraph& useful, std::size_t arcs, const Limits& limits,
                   ThreadPool& pool);

}  // namespace ffddb::ffd
