// A seeded graph full of ties, random steps on it, and its scores by the definition.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "pairs/pair_weights.hpp"

namespace ffddb::test {

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw std::logic_error(otherwise);
}

// Only zero is close to zero.
inline bool is_close(double found, double expected) {
  return std::abs(found - expected) <= 1e-12 * expected;
}

using Lengths = std::map<std::pair<Vertex, Vertex>, Length>;

// A wide length is a multiple of 2^130, with an error in its last bits as if it had been rounded.
template <class Distance>
Distance length_as(Length length, Length error = 0) {
  if constexpr (std::is_same_v<Distance, WideLength>) {
    return length == 0 ? 0 : WideLength({error, 0, 4 * length, 0});
  } else {
    return length;
  }
}

template <class Distance = Length>
struct OwnedArcs {
  explicit OwnedArcs(const Lengths& arcs) {
    for (const auto& [ends, length] : arcs) {
      tails.push_back(static_cast<std::int32_t>(ends.first));
      heads.push_back(static_cast<std::int32_t>(ends.second));
      lengths.push_back(length_as<Distance>(length, (ends.first + ends.second) % 3));
    }
  }
  operator BasicArcColumns<Distance>() const { return {tails, heads, lengths}; }

  std::vector<std::int32_t> tails;
  std::vector<std::int32_t> heads;
  std::vector<Distance> lengths;
};

class RandomGraph {
 public:
  RandomGraph(unsigned seed, Vertex most_slots) : random_(seed) {
    directed = below(2) == 0;
    slots = 2 + below(most_slots - 1);
    heaviest_ = std::array<Vertex, 4>{1, 3, 3, 100'000}[below(4)];
    for (Vertex count = slots * (1 + below(5)); count > 0; --count) arcs[any_pair()] = any_length();
    arcs = both_ways(arcs);
  }

  bool directed;
  Vertex slots;
  Lengths arcs;

  Vertex below(std::size_t limit) { return static_cast<Vertex>(random_() % limit); }

  std::unique_ptr<ThreadPool> pool() { return std::make_unique<ThreadPool>(1 + below(3), nullptr); }

  // Changes the graph, and returns the arcs that really changed.
  Lengths step() {
    if (below(12) == 0) ++slots;
    Lengths wanted;
    if (below(5) == 0) {
      const Vertex vertex = below(slots);
      for (Vertex other = 0; other < slots; ++other) {
        if (other == vertex) continue;
        wanted[{vertex, other}] = below(slots) < 3 ? any_length() : 0;
        wanted[{other, vertex}] = below(slots) < 3 ? any_length() : 0;
      }
    } else if (below(4) == 0) {
      wanted = undo_;
    } else {
      for (Vertex count = below(4); count > 0; --count) {
        const bool existing = !arcs.empty() && below(2) == 0;
        const auto ends =
            existing ? std::next(arcs.begin(), below(arcs.size()))->first : any_pair();
        wanted[ends] = existing && below(3) != 0 ? 0 : any_length();
      }
    }
    wanted = both_ways(wanted);
    undo_.clear();
    std::erase_if(wanted, [&](const auto& arc) { return arcs[arc.first] == arc.second; });
    for (const auto& [ends, length] : wanted) undo_[ends] = std::exchange(arcs[ends], length);
    std::erase_if(arcs, [](const auto& arc) { return arc.second == 0; });
    return wanted;
  }

  // The sum of σ(s, v) σ(v, t) / σ(s, t), with Floyd and Warshall's distances and counts.
  std::vector<double> betweenness(const pairs::Selection& selection,
                                  Length cutoff = unreachable) const {
    std::vector distance(slots, std::vector(slots, unreachable));
    std::vector paths(slots, std::vector(slots, 0.0));
    for (const auto& [ends, length] : arcs) {
      distance[ends.first][ends.second] = length;
      paths[ends.first][ends.second] = 1;
    }
    const auto for_each_way = [&](auto&& visit) {
      for (Vertex via = 0; via < slots; ++via) {
        if (selection.terminals[via] != 0) continue;
        for (Vertex from = 0; from < slots; ++from) {
          for (Vertex to = 0; to < slots; ++to) {
            const Length length = distance[from][via] + distance[via][to];
            if (from == to || length >= unreachable || length > distance[from][to]) continue;
            visit(via, from, to, length, paths[from][via] * paths[via][to]);
          }
        }
      }
    };
    for_each_way([&](Vertex, Vertex from, Vertex to, Length length, double count) {
      if (std::exchange(distance[from][to], length) != length) paths[from][to] = 0;
      paths[from][to] += count;
    });
    std::vector<double> scores(slots);
    for_each_way([&](Vertex via, Vertex from, Vertex to, Length length, double count) {
      if (length > cutoff) return;
      const double weight = selection.source_weights[from] * selection.target_weights[to];
      scores[via] += weight * count / paths[from][to];
    });
    return scores;
  }

 private:
  Lengths both_ways(const Lengths& lengths) const {
    Lengths both;
    for (const auto& [ends, length] : lengths) {
      both[ends] = length;
      if (!directed) both[{ends.second, ends.first}] = length;
    }
    return both;
  }

  std::pair<Vertex, Vertex> any_pair() {
    const Vertex tail = below(slots);
    return {tail, (tail + 1 + below(slots - 1)) % slots};
  }
  Length any_length() { return 1 + below(heaviest_); }

  std::mt19937_64 random_;
  Vertex heaviest_;
  Lengths undo_;
};

}  // namespace ffddb::test
