// What the analyses share: they sum floats over the shortest paths from each source.
#pragma once

#include <map>
#include <mutex>

#include "common/thread_pool.hpp"

namespace ffddb::analysis {

inline double as_double(Length length) { return static_cast<double>(length); }

inline double as_double(const WideLength& length) {
  const WideLength::Words& words = length.words();
  double value = 0;
  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    value = value * 0x1p64 + static_cast<double>(*word);
  }
  return value;
}

inline std::vector<Vertex> vertices_with_weight(std::span<const double> weights) {
  std::vector<Vertex> vertices;
  for (Vertex vertex = 0; vertex < weights.size(); ++vertex) {
    if (weights[vertex] != 0) vertices.push_back(vertex);
  }
  return vertices;
}

// Runs `compute(vertex, worker)` for each vertex on all threads, and `merge(vertex, result)` in the
// order of the vertices. Sums of floats then do not depend on the number of threads.
template <class Compute, class Merge>
void merge_in_order(ThreadPool& pool, const char* task, std::span<const Vertex> vertices,
                    Compute&& compute, Merge&& merge) {
  std::mutex mutex;
  std::map<std::size_t, std::invoke_result_t<Compute, Vertex, unsigned>> waiting;
  std::size_t next = 0;
  pool.parallel_for(task, vertices.size(), [&](std::size_t index, unsigned worker) {
    auto result = compute(vertices[index], worker);
    const std::scoped_lock lock(mutex);
    waiting.emplace(index, std::move(result));
    for (; !waiting.empty() && waiting.begin()->first == next; ++next) {
      merge(vertices[next], waiting.begin()->second);
      waiting.erase(waiting.begin());
    }
  });
}

}  // namespace ffddb::analysis
