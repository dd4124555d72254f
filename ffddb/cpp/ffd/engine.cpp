#include "ffd/engine.hpp"

#include "common/counting_sort.hpp"
#include "common/search.hpp"
#include "ffd/estimate.hpp"
#include "ffd/near_ties.hpp"

namespace ffddb::ffd {
namespace {

bool fits_id_types(std::size_t slots, std::size_t arcs) {
  return slots <= most_vertices && arcs <= most_arcs;
}

void require_within_limits(std::size_t slots, std::size_t arcs, const Limits& limits) {
  const Size size = least_size(slots, arcs);
  if (!fits_id_types(slots, arcs) || size.exceeds(limits)) throw TooLarge(size);
}

}  // namespace

Ffd::Ffd(const CsrGraph& graph, std::size_t steps_since_reset, std::unique_ptr<ThreadPool> pool)
    : pool_(std::move(pool)),
      system_(graph, steps_since_reset, pool_->size()),
      queue_(pool_->size()),
      budget_(system_, *pool_),
      cleanup_(system_, queue_, *pool_, budget_),
      fixup_(system_, queue_, *pool_, budget_),
      fold_(system_, queue_, cleanup_, *pool_),
      scores_(system_, *pool_) {}

std::unique_ptr<Ffd> Ffd::build(std::size_t slots, const ArcColumns& arcs, const Limits& limits,
                                std::unique_ptr<ThreadPool> pool) {
  require_within_limits(slots, arcs.size(), limits);
  std::unique_ptr<Ffd> engine;
  CsrGraph pruned;
  {
    const CsrGraph graph = CsrGraph::from_arcs(slots, arcs);
    pruned = prune_arcs(graph, *pool);
    // If the estimate is only just over the limits, the exact count of the load decides.
    const Size size = estimate_size(pruned, arcs.size(), limits, *pool);
    if (Size{size.triples / 10 * 9, size.bytes / 10 * 9}.exceeds(limits)) throw TooLarge(size);
    engine.reset(new Ffd(graph, 0, std::move(pool)));
  }
  load(engine->system_, pruned, limits, *engine->pool_);
  engine->scores_.score_all();
  return engine;
}

std::unique_ptr<Ffd> Ffd::resume(std::size_t slots, const ArcColumns& arcs,
                                 std::size_t steps_since_reset, const Limits& limits,
                                 std::unique_ptr<ThreadPool> pool) {
  require_within_limits(slots, arcs.size(), limits);
  std::unique_ptr<Ffd> engine(
      new Ffd(CsrGraph::from_arcs(slots, arcs), steps_since_reset, std::move(pool)));
  engine->reader_.emplace(engine->system_, limits.bytes, *engine->pool_);
  return engine;
}

void Ffd::apply(std::size_t slots, const ArcColumns& changes, bool reset,
                std::optional<Limits> limits) {
  if (slots < system_.slots()) throw std::invalid_argument("slots cannot be taken away");
  changes.check(slots, 0);
  check_invariant(system_.levels.now() < most_vertices, "a reset is overdue");
  require_within_limits(slots, system_.arcs.size(), limits.value_or(Limits{}));
  writer_.reset();
  budget_.start_step(limits, changes.size());
  system_.grow(slots);

  Arcs& arcs = system_.arcs;
  std::vector<ArcId> ids(changes.size());
  std::vector<ArcId> former_arcs;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    ids[index] = arcs.find(changes[index].tail, changes[index].head);
    if (ids[index] != no_arc) former_arcs.push_back(ids[index]);
  }
  const std::vector<PairId> lost_distance = cleanup_.remove_paths_through(former_arcs);

  const auto step = static_cast<Stamp>(system_.levels.now() + 1);
  std::vector<ArcId> new_arcs;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    const WeightedArc change = changes[index];
    if (change.length == 0) continue;
    const ArcId id = ids[index] != no_arc ? ids[index] : arcs.add(change, step);
    if (id > most_arcs) throw TooLarge(least_size(slots, id));
    arcs.set(id, change.length, step);
    new_arcs.push_back(id);
  }
  std::vector<PairId> superseded = fixup_.run(new_arcs, lost_distance);

  // The folded levels stay active until here. One fold does both the trim and the dummy updates.
  budget_.start_fold();
  reset ? fold_.reset() : fold_.run(std::move(superseded));
  system_.levels.enter(reset ? 0 : step);
  budget_.end_step();

  // The DAG logs name removed arcs, so their ids are freed only after scoring.
  scores_.update();
  for (std::size_t index = 0; index < changes.size(); ++index) {
    if (changes[index].length == 0 && ids[index] != no_arc) arcs.remove(ids[index]);
  }
  // Buffers are kept for the next step only while they are small beside the pairs.
  const std::size_t worth_keeping = std::max<std::size_t>(1 << 17, slots * slots / 16);
  queue_.shrink(worth_keeping);
  for (WorkerState& worker : system_.workers) worker.dag_log.clear(worth_keeping / pool_->size());
  if (noted_pair_has_near_tie(system_)) stop_at_near_tie();
}

void Ffd::watch_for_near_ties(bool from_scratch) {
  system_.close_margin = widest_near_tie;
  if (from_scratch && any_pair_has_near_tie(system_, *pool_)) stop_at_near_tie();
}

void Ffd::stop_at_near_tie() {
  found_near_tie_ = true;
  system_.close_margin = 0;
}

void Ffd::rescale(Length factor) {
  for (Arc& arc : system_.arcs.all()) arc.length *= factor;
  system_.arcs.find_shortest();
  pool_->parallel_for(nullptr, system_.slots(), [&](std::size_t source, unsigned) {
    for (Pair& pair : system_.row(static_cast<Vertex>(source))) {
      system_.for_each_entry(pair, [&](Entry& entry) { entry.weight *= factor; });
      for (Triple& triple : pair.others.items(system_.arena)) triple.weight *= factor;
    }
  });
}

PairContents Ffd::contents(Vertex source, Vertex target) const {
  PairContents contents;
  if (source == target) return contents;
  const Levels& levels = system_.levels;
  Pair& pair = system_.row(source)[target];
  system_.for_each_entry(pair, [&](const Entry& entry) {
    contents.entries.emplace_back(entry.weight,
                                  std::min<int>(levels.reach(entry.horizon), levels.now()));
  });
  system_.for_each_triple(PairId::of(source, target), [&](const Triple& triple) {
    const Arc& first = system_.arcs[triple.tuple.first()];
    const Arc& last = system_.arcs[triple.tuple.last()];
    contents.triples.push_back(
        {{first.head, first.length, levels.step_at(levels.position_of(first.stamp))},
         {last.tail, last.length, levels.step_at(levels.position_of(last.stamp))},
         triple.weight});
  });
  return contents;
}

Statistics Ffd::statistics() {
  struct alignas(cache_line) Part {
    std::size_t largest_dag = 0;
    std::size_t selected_arcs = 0;
    std::array<std::size_t, Levels::most_positions> triples{};
  };
  std::vector<Part> parts(pool_->size());
  pool_->parallel_for(nullptr, system_.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    Part& part = parts[worker];
    const std::vector<DagArc>& dag = scores_.build_dag(source, worker).arcs;
    part.largest_dag = std::max(part.largest_dag, dag.size());
    part.selected_arcs += static_cast<std::size_t>(std::ranges::count(dag, source, &DagArc::tail));
    for (Vertex target = 0; target < system_.slots(); ++target) {
      system_.for_each_triple(PairId::of(source, target), [&](const Triple& triple) {
        ++part.triples[system_.levels.position_of(triple.tuple.oldest())];
      });
    }
  });
  Statistics statistics;
  for (const Part& part : parts) {
    statistics.nu_star = std::max(statistics.nu_star, part.largest_dag);
    statistics.m_star += part.selected_arcs;
    for (Position position = 0; position < system_.levels.count(); ++position) {
      statistics.triples_by_level[system_.levels.step_at(position)] += part.triples[position];
    }
  }
  statistics.historical_entries = system_.total(&WorkerState::historical_entries);
  statistics.triples_touched = system_.total(&WorkerState::triples_touched);
  return statistics;
}

void Ffd::for_each_scored_arc(const ScoredArcVisitor& visit) {
  scores_.keep_arcs();
  std::vector<DagArc> arcs;
  // An arc that lies on any shortest path is one itself, and so in R* of its tail's trivial entry.
  for (Vertex tail = 0; tail < system_.slots(); ++tail) {
    const Entry& trivial = system_.row(tail)[tail].entry;
    for (const Extension extension : trivial.extensions[right].items(system_.arena)) {
      if (extension.horizon() == current) arcs.push_back({tail, 0, extension.arc()});
    }
  }
  // In a loop of their own, the cache misses overlap.
  for (DagArc& arc : arcs) {
    totals().prefetch_arc(arc.id);
    arc.head = system_.arcs[arc.id].head;
  }
  counting_sort(arcs, &DagArc::head, system_.slots());
  counting_sort(arcs, &DagArc::tail, system_.slots());
  for (const auto [tail, head, id] : arcs) visit(tail, head, totals().arc(id));
}

std::optional<Length> Ffd::distance(Vertex source, Vertex target) {
  const Entry& entry = system_.row(source)[target].entry;
  return entry.exists ? entry.weight : unreachable;
}

ShortestPaths Ffd::shortest_paths(Vertex source) {
  ShortestPaths paths{{}, scores_.build_dag(source, 0).arcs};
  for (const Pair& pair : system_.row(source)) {
    paths.distances.push_back(pair.entry.exists ? pair.entry.weight : unreachable);
  }
  return paths;
}

std::vector<Page> Ffd::save(std::size_t first) {
  if (first == 0) writer_.emplace(system_);
  const std::size_t remaining = writer_.value().pages() - std::min(first, writer_->pages());
  std::vector<Page> pages(std::min<std::size_t>(remaining, 2 * pool_->size()));
  pool_->parallel_for(nullptr, pages.size(), [&](std::size_t index, unsigned) {
    pages[index] = writer_->write(first + index);
  });
  if (pages.empty()) writer_.reset();
  return pages;
}

void Ffd::restore(std::string_view section, std::span<const std::string_view> pages) {
  reader_.value().read(section, pages);
}

void Ffd::finish_restoring() {
  reader_.value().finish();
  reader_.reset();
  // A file stores the scores of the edges, so its next step will need them.
  scores_.score_all(true);
}

}  // namespace ffddb::ffd
