// The batches of sources that share a search.
#pragma once

#include "common/search.hpp"

namespace ffddb::lanes {

inline constexpr std::size_t lane_count = 16;

// With fewer sources to a batch, the vectors cost more than they save.
inline constexpr std::size_t least_lanes = 5;

// A search gives up beyond this many visits, each of which takes about 350 bytes.
inline constexpr std::size_t most_visits = 250'000;

// By lane, the vertices that its search reached, the source first and each after its parents.
using ReachedByLane = std::array<std::vector<Reached<Length>>, lane_count>;

// Splits the sources into batches of at most `lane_count` that are close to each other.
template <class Distance>
std::vector<std::vector<Vertex>> nearby_batches(const BasicCsrGraph<Distance>& graph,
                                                std::span<const Vertex> sources);

}  // namespace ffddb::lanes
