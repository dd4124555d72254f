// Strongly connected components.
#pragma once

#include "common/types.hpp"

namespace ffddb {

// Returns a number for each vertex of a graph in CSR form. Two vertices have the same number if
// each reaches the other. A terminal is a component by itself, since no path crosses it.
std::vector<Vertex> strong_components(std::span<const std::size_t> starts,
                                      std::span<const Vertex> heads, Terminals terminals);

}  // namespace ffddb
