// Bringing the rows and the totals up to date with the graph.
#pragma once

#include <optional>

#include "rows/state.hpp"

namespace ffddb::rows {

// Computes every row from scratch. `graph` is the state's graph in CSR form.
void compute_all(State& state, CsrGraph graph);

// Updates the rows for the graph's current step. `sources`, if given, must be in ascending order,
// and replace the present ones.
void update_rows(State& state, std::optional<std::span<const Vertex>> sources);

}  // namespace ffddb::rows
