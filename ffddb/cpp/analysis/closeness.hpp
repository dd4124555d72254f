// Closeness centrality, from the distances to a vertex.
#pragma once

#include "pairs/scores.hpp"

namespace ffddb::analysis {

// Returns the closeness of each target, in inverse units of length. `vertices` are the slots in
// use.
//
// Harmonic closeness is the sum of weight / distance over the pairs that end at the target. Plain
// closeness is the share of those pairs that are connected, divided by their mean distance, with
// both the share and the mean taken by weight.
template <class Distance>
std::vector<double> closeness(pairs::Scores<Distance>& network, std::span<const Vertex> vertices,
                              std::span<const Vertex> targets, bool harmonic);

}  // namespace ffddb::analysis
