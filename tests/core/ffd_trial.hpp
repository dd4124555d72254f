// Random steps on FFD and the cache of rows, and fuzzing of FFD's checkpoint reader.
#pragma once

#include "ffd/engine.hpp"
#include "random_graph.hpp"
#include "rows/cache.hpp"

namespace ffddb::test {

struct FfdTrial {
  FfdTrial(unsigned seed, Vertex most_slots) : graph(seed, most_slots) {
    ffd = ffd::Ffd::build(graph.slots, OwnedArcs(graph.arcs), {}, graph.pool());
  }

  Lengths step() {
    Lengths changes = graph.step();
    const bool reset = ++steps_since_reset >= 24;
    if (reset) steps_since_reset = 0;
    ffd->apply(graph.slots, OwnedArcs(changes), reset, {});
    return changes;
  }

  std::vector<Page> save() const {
    std::vector<Page> pages;
    for (std::vector<Page> more; !(more = ffd->save(pages.size())).empty();) {
      pages.insert(pages.end(), more.begin(), more.end());
    }
    return pages;
  }

  void restore(const std::vector<Page>& pages) {
    ffd = ffd::Ffd::resume(graph.slots, OwnedArcs(graph.arcs), steps_since_reset, {}, graph.pool());
    for (const Page& page : pages) {
      ffd->restore(page.section, std::array{std::string_view(page.bytes)});
    }
    ffd->finish_restoring();
  }

  RandomGraph graph;
  std::size_t steps_since_reset = 0;
  std::unique_ptr<ffd::Ffd> ffd;
};

inline std::map<std::pair<Vertex, Vertex>, Sum> edge_scores(Engine& engine, bool directed) {
  std::map<std::pair<Vertex, Vertex>, Sum> scores;
  engine.for_each_scored_arc([&](Vertex tail, Vertex head, Sum score) {
    scores[directed || tail < head ? std::pair(tail, head) : std::pair(head, tail)] += score;
  });
  return scores;
}

// The cache is built again, with room for a few more rows, whenever it outgrows its budget.
inline void step_ffd_and_cache(unsigned seed, Vertex most_slots) {
  FfdTrial trial(seed, most_slots);
  RandomGraph& graph = trial.graph;
  const auto new_cache = [&] {
    const auto make = [&](std::size_t budget) {
      return std::make_unique<rows::Cache>(graph.slots, OwnedArcs(graph.arcs), graph.directed,
                                           std::nullopt, seed % 2 == 0, budget, graph.pool());
    };
    return make(make(~std::size_t{0})->memory_bytes() + graph.below(600 * graph.slots));
  };
  std::unique_ptr<rows::Cache> cache = new_cache();
  for (int step = 0; step < 40; ++step) {
    const OwnedArcs changes(trial.step());
    try {
      cache->apply(graph.slots, changes, {});
    } catch (const rows::OverBudget&) {
      cache = new_cache();
    }
    if (graph.below(10) == 0) trial.restore(trial.save());

    const std::vector<double> expected = graph.betweenness(pairs::Selection::of_all(graph.slots));
    for (Vertex vertex = 0; vertex < graph.slots; ++vertex) {
      const Sum sum = trial.ffd->totals().vertex(vertex).betweenness;
      require(is_close(trial.ffd->totals().as_score(sum), expected[vertex]), "a score is wrong");
      require(cache->totals().vertex(vertex).betweenness == sum, "the cache differs on a vertex");
    }
    if (step < 20) continue;
    require(edge_scores(*trial.ffd, graph.directed) == edge_scores(*cache, graph.directed),
            "the cache differs on an edge");
  }
}

// Most flipped bits are caught at once, so half the time this edits values and packs them validly.
inline void damage(std::vector<Page>& pages, RandomGraph& random) {
  Page& page = pages[random.below(pages.size())];
  if (random.below(2) == 0) {
    const std::size_t place = random.below(page.bytes.size());
    page.bytes[place] = static_cast<char>(page.bytes[place] ^ 1 << random.below(8));
    if (random.below(8) == 0) page.bytes.resize(place);
    return;
  }
  std::vector<Column> columns(page.section == "levels" ? 2 : 4);
  unpack(page.bytes, columns);
  for (unsigned edits = 1 + random.below(3); edits > 0; --edits) {
    Column& column = columns[random.below(columns.size())];
    if (column.empty()) continue;
    const std::size_t row = random.below(column.size());
    const std::array values{column[row] + 1, column[row] - 1, column[random.below(column.size())],
                            (std::uint64_t{1} << random.below(64)) - random.below(3)};
    const std::size_t choice = random.below(values.size() + 2);
    if (choice < values.size()) column[row] = values[choice];
    for (Column& each : columns) {
      if (choice < values.size() || row >= each.size()) continue;
      const auto place = each.begin() + static_cast<std::ptrdiff_t>(row);
      choice == values.size() ? each.erase(place) : each.insert(place, std::uint64_t{*place});
    }
  }
  page.bytes = pack(columns);
}

// Damaged pages may throw Damaged, on reading or in a later step, but must never crash. Returns
// whether they were read without an error.
inline bool fuzz_checkpoint(unsigned seed) {
  FfdTrial trial(seed, 10);
  for (unsigned steps = trial.graph.below(20); steps > 0; --steps) trial.step();
  std::vector<Page> pages = trial.save();
  damage(pages, trial.graph);
  bool was_read = false;
  try {
    trial.restore(pages);
    was_read = true;
    for (int step = 0; step < 25; ++step) trial.step();
    trial.ffd->statistics();
    edge_scores(*trial.ffd, true);
    trial.ffd->shortest_paths(0);
    trial.save();
  } catch (const Damaged&) {
  }
  return was_read;
}

}  // namespace ffddb::test
