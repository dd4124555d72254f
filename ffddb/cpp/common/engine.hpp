// The interface that the compiled engines share.
#pragma once

#include <optional>

#include "common/columns.hpp"
#include "common/dag.hpp"
#include "common/thread_pool.hpp"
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

// If a method that changes the engine throws, the engine is invalid and must be destroyed.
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

  // Returns the next few pages of the checkpoint, or none when `first` is past the last page.
  virtual std::vector<Page> save(std::size_t first) = 0;

  // To restore an empty engine, pass it all the pages, a few of one section at a time, and then
  // call `finish_restoring`.
  virtual void restore(std::string_view section, std::span<const std::string_view> pages) = 0;
  virtual void finish_restoring() = 0;
};

// Writes two pages per thread, starting at page `first`. The writer is created for the first page
// and destroyed after the last.
template <class Writer, class State>
std::vector<Page> write_pages(std::optional<Writer>& writer, const State& state, std::size_t first,
                              ThreadPool& pool) {
  if (first == 0) writer.emplace(state);
  const std::size_t left = writer.value().pages() - std::min(first, writer->pages());
  std::vector<Page> pages(std::min<std::size_t>(left, 2 * pool.size()));
  pool.parallel_for(nullptr, pages.size(), [&](std::size_t index, unsigned) {
    pages[index] = writer->write(first + index);
  });
  if (pages.empty()) writer.reset();
  return pages;
}

}  // namespace ffddb
