// The interface of the two structures that hold every pair: FFD and the cache of rows.
#pragma once

#include <optional>

#include "common/dag.hpp"
#include "common/thread_pool.hpp"
#include "scoring/totals.hpp"

namespace ffddb {

using ScoredArcVisitor = std::function<void(Vertex tail, Vertex head, Sum betweenness)>;

// If a method that changes the engine throws, the engine is invalid and must be destroyed.
class Engine {
 public:
  virtual ~Engine() = default;

  // Multiplies every length.
  virtual void rescale(Length factor) = 0;

  virtual const Totals& totals() const = 0;

  // Visits the arcs on shortest paths, by tail and head. From the first call on, each step keeps
  // their scores up to date.
  virtual void for_each_scored_arc(const ScoredArcVisitor& visit) = 0;

  // `unreachable` if there is no path, and nothing if the engine does not hold the pair.
  virtual std::optional<Length> distance(Vertex source, Vertex target) = 0;

  virtual std::size_t memory_bytes() const = 0;
};

}  // namespace ffddb
