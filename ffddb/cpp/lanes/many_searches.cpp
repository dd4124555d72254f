#include "lanes/many_searches.hpp"

#include "common/chunks.hpp"

namespace ffddb::lanes {

template <class Distance>
void ManySearches<Distance>::start(const BasicCsrGraph<Distance>& graph, Terminals terminals,
                                   std::size_t reached) {
  terminals_ = terminals;
  // Breadth-first searches are too quick for the lanes to pay, once each is copied out.
  uses_lanes_ = std::is_same_v<Distance, Length> && !graph.uniform && !is_worth_pruning(graph) &&
                terminals.empty() && reached < most_visits;
}

template <class Distance>
void ManySearches<Distance>::run(std::span<const Request<Distance>> requests, const Visit& visit) {
  // Where a request gets its result: from a lane of a finished search, or from a search of its own.
  struct Origin {
    std::size_t request;
    const std::vector<Reached<Length>>* lane = nullptr;
  };
  std::vector<Origin> origins;
  std::vector<std::span<const Request<Distance>>> groups;
  for (std::size_t begin = 0, end = 0; begin < requests.size(); begin = end) {
    while (end < requests.size() && requests[end].group == requests[begin].group) ++end;
    if (uses_lanes_ && end - begin >= least_lanes) {
      groups.push_back(requests.subspan(begin, end - begin));
    } else {
      for (std::size_t request = begin; request < end; ++request) origins.push_back({request});
    }
  }

  const Chunks rounds{groups.size(), lanes_.size()};
  for (std::size_t round = 0; round < rounds.count(); ++round) {
    const std::span together = rounds.of(std::span(groups), round);
    std::vector<std::uint8_t> found(together.size());
    pool_.parallel_for(nullptr, together.size(), [&](std::size_t slot, unsigned) {
      found[slot] = search_in_lanes(together[slot], slot);
    });
    for (std::size_t slot = 0; slot < together.size(); ++slot) {
      const auto first = static_cast<std::size_t>(together[slot].data() - requests.data());
      for (std::size_t lane = 0; lane < together[slot].size(); ++lane) {
        origins.push_back({first + lane, found[slot] != 0 ? &lanes_[slot].reached[lane] : nullptr});
      }
      uses_lanes_ = uses_lanes_ && found[slot] != 0;
    }
    pool_.parallel_for(nullptr, origins.size(), [&](std::size_t index, unsigned worker) {
      const Origin& origin = origins[index];
      const Request<Distance>& request = requests[origin.request];
      BasicSearch<Distance>& search = searches_[worker];
      if (origin.lane == nullptr) {
        search.find_distances(*request.graph, request.source, {request.radius, terminals_},
                              request.reverse);
      } else if constexpr (std::is_same_v<Distance, Length>) {
        search.assign(request.graph->slots(), *origin.lane);
      }
      visit(origin.request, search, worker);
    });
    origins.clear();
  }
}

template <class Distance>
bool ManySearches<Distance>::search_in_lanes(std::span<const Request<Distance>> group,
                                             std::size_t slot) {
  if constexpr (std::is_same_v<Distance, Length>) {
    std::vector<Vertex> sources;
    std::vector<Length> radii;
    for (const Request<Distance>& request : group) {
      sources.push_back(request.source);
      radii.push_back(request.radius);
    }
    const CsrGraph& graph = *group.front().graph;
    auto& [search, reached] = lanes_[slot];
    if (!search) search = LaneSearch::make();
    return has_exact_distances(graph, std::ranges::max(radii)) &&
           search->find_distances(graph, sources, radii, reached);
  }
  return false;
}

template class ManySearches<Length>;
template class ManySearches<WideLength>;

}  // namespace ffddb::lanes
