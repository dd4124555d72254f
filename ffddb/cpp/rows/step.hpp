// Bringing the rows and the totals up to date with the graph.
#pragma once

#include <optional>

#include "rows/state.hpp"

namespace ffddb::rows {

// Computes every row afresh. `graph` is the state's, as a snapshot.
void compute_all(State& state, Snapshot graph);

// Follows the changes that the graph remembers. `sources`, ascending, replace the present ones.
void follow_step(State& state, std::optional<std::span<const Vertex>> sources);

}  // namespace ffddb::rows
