// The cost of closing each edge, or each vertex, alone.
#pragma once

#include "analysis/detours.hpp"

namespace ffddb::analysis {

// Returns a loss for each slot, or for each edge in the order of `Graph::for_each_edge`. The sums
// are over ordered pairs, and `efficiency` is the share that is lost. A closed vertex's own pairs
// are left out, of the whole efficiency too.
template <class Distance>
std::vector<Loss> closures(pairs::Scores<Distance>& network, bool of_vertices);

}  // namespace ffddb::analysis
