// Chooses which sources share a search.
#pragma once

#include "common/csr_graph.hpp"

namespace ffddb::lanes {

inline constexpr std::size_t lane_count = 16;

// Splits the sources into batches of at most `lane_count` that are close to each other.
std::vector<std::vector<Vertex>> nearby_batches(const CsrGraph& graph,
                                                std::span<const Vertex> sources);

}  // namespace ffddb::lanes
