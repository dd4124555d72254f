// What the two compiled engines have in common, as their caller sees them.
#pragma once

#include <optional>

#include "common/columns.hpp"
#include "common/dag.hpp"
#include "common/workers.hpp"
#include "scoring/totals.hpp"

namespace ffddb {

struct ScoredArc {
  Vertex tail;
  Vertex head;
  Sum betweenness;
};

struct ShortestPaths {
  std::vector<Length> distances;
  std::vector<DagArc> arcs;
};

// After an exception from anything that changes it, an engine is good only for destruction.
class Engine {
 public:
  virtual ~Engine() = default;

  // Multiplies every length.
  virtual void rescale(Length factor) = 0;

  virtual const Totals& totals() const = 0;

  // The arcs on shortest paths. From the first call on, each step keeps their scores up to date.
  virtual std::vector<ScoredArc> scored_arcs() = 0;

  virtual ShortestPaths shortest_paths(Vertex source) = 0;
  virtual std::size_t memory_bytes() const = 0;

  // The next few pages of the checkpoint; none when `first` is past the last.
  virtual std::vector<Page> save(std::size_t first) = 0;

  // An empty engine takes all the pages, a few of one section at a time, and is then finished.
  virtual void restore(std::string_view section, std::span<const std::string_view> pages) = 0;
  virtual void finish_restoring() = 0;
};

// Has each worker write a couple of pages, from `first` on. The writer lasts from the first page
// to the last.
template <class Writer, class State>
std::vector<Page> write_pages(std::optional<Writer>& writer, const State& state, std::size_t first,
                              Workers& workers) {
  if (first == 0) writer.emplace(state);
  const std::size_t left = writer.value().pages() - std::min(first, writer->pages());
  std::vector<Page> pages(std::min<std::size_t>(left, 2 * workers.count()));
  workers.for_each(nullptr, pages.size(), [&](std::size_t index, unsigned) {
    pages[index] = writer->write(first + index);
  });
  if (pages.empty()) writer.reset();
  return pages;
}

}  // namespace ffddb
