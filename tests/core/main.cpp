// Random steps on both engines, and fuzzing of their checkpoint readers, to run under sanitizers.
// Usage: core_tests [ROUNDS]
#include <cmath>
#include <iostream>

#include "ffd/engine.hpp"
#include "random_graph.hpp"
#include "rows/engine.hpp"

namespace ffddb::test {
namespace {

void require(bool condition, const char* otherwise) {
  if (!condition) throw std::logic_error(otherwise);
}

std::vector<Page> pages_of(Engine& engine) {
  std::vector<Page> pages;
  for (std::vector<Page> more; !(more = engine.save(pages.size())).empty();) {
    pages.insert(pages.end(), more.begin(), more.end());
  }
  return pages;
}

void read_pages(Engine& engine, const std::vector<Page>& pages) {
  for (const Page& page : pages) {
    engine.restore(page.section, std::array{std::string_view(page.bytes)});
  }
  engine.finish_restoring();
}

// Both engines on one graph.
struct Trial {
  Trial(unsigned seed, Vertex most_slots) : graph(seed, most_slots) {
    ffd = ffd::Ffd::build(graph.slots, OwnedArcs(graph.arcs), {}, pool());
    rows = rows::Rows::build(graph.slots, OwnedArcs(graph.arcs), {}, budget(), pool());
  }

  std::unique_ptr<ThreadPool> pool() {
    return std::make_unique<ThreadPool>(1 + graph.below(3), nullptr);
  }

  // A memory budget for all the rows, some, or none.
  std::size_t budget() { return graph.below(60 * graph.slots * graph.slots + 2000); }

  void step() {
    const OwnedArcs changes(graph.step());
    const bool reset = ++steps_since_reset >= 24;
    if (reset) steps_since_reset = 0;
    ffd->apply(graph.slots, changes, reset, {});
    rows->apply(graph.slots, changes, {});
  }

  void restore(const std::vector<Page>& ffd_pages, const std::vector<Page>& rows_pages) {
    ffd = ffd::Ffd::resume(graph.slots, OwnedArcs(graph.arcs), steps_since_reset, {}, pool());
    read_pages(*ffd, ffd_pages);
    rows = rows::Rows::resume(graph.slots, OwnedArcs(graph.arcs), {}, budget(), pool());
    read_pages(*rows, rows_pages);
  }

  void check(bool arcs_too) const {
    const std::vector<double> expected = graph.betweenness();
    for (Vertex vertex = 0; vertex < graph.slots; ++vertex) {
      const Sum sum = ffd->totals().vertex(vertex).betweenness;
      require(std::abs(ffd->totals().as_score(sum) - expected[vertex]) <= 1e-12 * expected[vertex],
              "a score is wrong");
      require(rows->totals().vertex(vertex).betweenness == sum, "the engines differ on a vertex");
    }
    if (arcs_too) require(arc_scores(*ffd) == arc_scores(*rows), "the engines differ on an arc");
  }

  static std::map<std::pair<Vertex, Vertex>, Sum> arc_scores(Engine& engine) {
    std::map<std::pair<Vertex, Vertex>, Sum> scores;
    for (const ScoredArc& arc : engine.scored_arcs()) {
      scores[{arc.tail, arc.head}] = arc.betweenness;
    }
    return scores;
  }

  RandomGraph graph;
  std::size_t steps_since_reset = 0;
  std::unique_ptr<ffd::Ffd> ffd;
  std::unique_ptr<rows::Rows> rows;
};

void take_random_steps(unsigned seed) {
  // The larger graphs have rounds that are worth sharing between threads.
  Trial trial(seed, seed % 10 == 0 ? 70 : 12);
  for (int step = 0; step < 40; ++step) {
    trial.step();
    if (trial.graph.below(10) == 0) trial.restore(pages_of(*trial.ffd), pages_of(*trial.rows));
    trial.check(step >= 20);
  }
}

// Most flipped bits are caught at once, so half the time this edits values and packs them validly.
void damage(std::vector<Page>& pages, RandomGraph& random) {
  Page& page = pages[random.below(pages.size())];
  if (random.below(2) == 0) {
    const std::size_t place = random.below(page.bytes.size());
    page.bytes[place] = static_cast<char>(page.bytes[place] ^ 1 << random.below(8));
    if (random.below(8) == 0) page.bytes.resize(place);
    return;
  }
  const bool wide =
      page.section == "history" || page.section == "tuples" || page.section == "scores";
  std::vector<Column> columns(wide ? 4 : 2);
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
bool fuzz_checkpoint(unsigned seed) {
  Trial trial(seed, 10);
  for (unsigned steps = trial.graph.below(20); steps > 0; --steps) trial.step();
  if (seed % 3 == 0) trial.rows->scored_arcs();
  std::array pages{pages_of(*trial.ffd), pages_of(*trial.rows)};
  damage(pages[seed % 2], trial.graph);
  bool was_read = false;
  try {
    trial.restore(pages[0], pages[1]);
    was_read = true;
    for (int step = 0; step < 25; ++step) trial.step();
    trial.ffd->statistics();
    trial.rows->statistics();
    for (Engine* engine : std::array<Engine*, 2>{trial.ffd.get(), trial.rows.get()}) {
      engine->scored_arcs();
      engine->shortest_paths(0);
      pages_of(*engine);
    }
  } catch (const Damaged&) {
  }
  return was_read;
}

}  // namespace
}  // namespace ffddb::test

int main(int argument_count, char** arguments) {
  using namespace ffddb::test;
  const auto rounds = static_cast<unsigned>(argument_count > 1 ? std::stoul(arguments[1]) : 150);
  const unsigned checkpoints = 30 * rounds;
  unsigned seed = 0;
  unsigned were_read = 0;
  try {
    for (seed = 0; seed < rounds; ++seed) take_random_steps(seed);
    for (seed = 0; seed < checkpoints; ++seed) were_read += fuzz_checkpoint(seed);
    require(were_read > checkpoints / 20 && were_read < checkpoints / 10 * 9,
            "the fuzzing does not reach both outcomes");
  } catch (const std::exception& error) {
    std::cerr << "seed " << seed << ": " << error.what() << '\n';
    return 1;
  }
  std::cout << rounds << " random sequences agree; of " << checkpoints << " damaged checkpoints, "
            << checkpoints - were_read << " were refused and none did harm\n";
}
