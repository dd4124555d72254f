// Finds the distances from many sources on all threads, in lanes wherever that is faster.
#pragma once

#include "lanes/search.hpp"

namespace ffddb::lanes {

template <class Distance>
struct Request {
  const BasicCsrGraph<Distance>* graph;
  const BasicCsrGraph<Distance>* reverse;
  Vertex source;
  Distance radius;
  // Consecutive requests of one group have distinct sources on one graph, and may share a search.
  std::size_t group;
};

template <class Distance>
class ManySearches {
 public:
  // It is called once for each request, with its index.
  using Visit = std::function<void(std::size_t, const BasicSearch<Distance>&, unsigned worker)>;

  explicit ManySearches(ThreadPool& pool)
      : pool_(pool), searches_(pool.size()), lanes_(pool.size()) {}

  // Call this before searching a graph or its reverse. A search may reach this many vertices.
  void start(const BasicCsrGraph<Distance>& graph, Terminals terminals, std::size_t reached);

  // It does not depend on the number of threads.
  bool uses_lanes() const { return uses_lanes_; }

  void run(std::span<const Request<Distance>> requests, const Visit& visit);

 private:
  bool search_in_lanes(std::span<const Request<Distance>> group, std::size_t slot);

  ThreadPool& pool_;
  // By worker.
  std::vector<BasicSearch<Distance>> searches_;
  // One for each of the groups that are searched at the same time.
  struct alignas(cache_line) Slot {
    std::unique_ptr<LaneSearch> search;
    ReachedByLane reached;
  };
  std::vector<Slot> lanes_;
  Terminals terminals_;
  bool uses_lanes_ = false;
};

}  // namespace ffddb::lanes
