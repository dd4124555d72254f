#include "ffd/load.hpp"

#include "common/search.hpp"

namespace ffddb::ffd {
namespace {

// One search per source gives its R*.
void search_all(TupleSystem& system, const CsrGraph& pruned, ThreadPool& pool) {
  std::vector<Search> searches(pool.size());
  pool.parallel_for("Searching", system.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    Search& search = searches[worker];
    search.run(pruned, source);
    const std::span<Pair> row = system.row(source);
    for (Vertex target = 0; target < row.size(); ++target) {
      if (search.distances()[target] != unreachable) {
        row[target].entry.weight = search.distances()[target];
      }
    }
    for (const DagArc& arc : search.dag().arcs) {
      row[arc.tail].entry.extensions[right].add({arc.id, current},
                                                system.workers[worker].allocator);
    }
  });
}

// Generates the triples of one source x. For each first arc (x, a), and each b that has a shortest
// path from x through a, the last arcs are those out of b in the DAG of a.
struct alignas(cache_line) TripleGenerator {
  RowBuilder builder;
  VisitedSet reached;
  std::vector<Vertex> queue;

  [[gnu::flatten]] void generate(const TupleSystem& system, Vertex source) {
    for (const ArcId id : system.arcs.out_of(source)) {
      builder.add(system.arcs[id].head, {system.arcs[id].length, {id, id, 0}});
    }
    const Entry& trivial = system.row(source)[source].entry;
    for (const Extension first : trivial.extensions[right].items(system.arena)) {
      generate_through(system, source, first.arc());
    }
  }

  void generate_through(const TupleSystem& system, Vertex source, ArcId first) {
    const std::span<const Pair> row = system.row(source);
    const Vertex first_hop = system.arcs[first].head;
    const std::span<const Pair> interiors = system.row(first_hop);
    reached.clear(system.slots());
    queue.assign(1, first_hop);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const Vertex last_hop = queue[next];
      const Extensions& onward = interiors[last_hop].entry.extensions[right];
      for (const Extension last : onward.items(system.arena)) {
        const Arc& arc = system.arcs[last.arc()];
        if (arc.head == source) continue;
        const Length weight = row[last_hop].entry.weight + arc.length;
        builder.add(arc.head, {weight, {first, last.arc(), 0}});
        if (weight == row[arc.head].entry.weight && reached.insert(arc.head)) {
          prefetch(&interiors[arc.head]);
          queue.push_back(arc.head);
        }
      }
    }
  }
};

template <Side side>
void index_pair(TupleSystem& system, PairId id, VisitedSet& hops, WorkerState& worker) {
  Pair& pair = system[id];
  system.for_each_entry(pair, [&](const Entry& entry) {
    const bool may_repeat = entry.tied || &entry != &pair.entry;
    if (may_repeat) hops.clear(system.slots());
    system.for_each_selected(pair, entry, [&](Tuple tuple) {
      const auto [subpath_id, weight, arc] = system.cut<side>(id, entry.weight, tuple);
      const Vertex hop = side == left ? subpath_id.source : subpath_id.target;
      if (may_repeat && !hops.insert(hop)) return;
      Entry* const subpath = system.find_entry(system[subpath_id], weight);
      check_invariant(subpath != nullptr, "part of a selected path is not selected");
      subpath->extensions[side].add({arc, entry.horizon}, worker.allocator);
    });
  });
}

}  // namespace

void RowBuilder::build(TupleSystem& system, Vertex source, WorkerState& worker) {
  const std::span<Pair> row = system.row(source);
  system.start_row(source);
  targets_.assign(row.size(), {});
  for (const auto& [triple, target] : triples_) {
    targets_[target].distance = std::min(targets_[target].distance, triple.weight);
    ++targets_[target].triples;
    if (triple.tuple.is_arc()) targets_[target].arc_length = triple.weight;
  }
  for (Vertex target = 0; target < row.size(); ++target) {
    const auto [distance, arc_length, count] = targets_[target];
    if (count == 0) continue;
    Entry& entry = row[target].entry;
    entry.exists = true;
    entry.horizon = current;
    entry.weight = distance;
    entry.oldest = std::numeric_limits<Stamp>::max();
    entry.implicit_arc =
        arc_length > distance && system.find_entry(row[target], arc_length) == nullptr;
    if (const std::size_t others = count - 1 - entry.implicit_arc; others != 0) {
      row[target].others.reserve(others, worker.allocator);
    }
  }
  for (const auto& [triple, target] : triples_) {
    Pair& pair = row[target];
    if (triple.weight == pair.entry.weight) {
      pair.entry.oldest = std::min(pair.entry.oldest, triple.tuple.oldest());
      pair.entry.tied = !pair.lightest.none();
      if (!pair.entry.tied) {
        pair.lightest = triple.tuple;
        continue;
      }
    }
    if (!(pair.entry.implicit_arc && triple.tuple.is_arc()))
      pair.others.add(triple, worker.allocator);
  }
  worker.triples += std::ssize(triples_);
  triples_.clear();
}

// A left extension keeps its target, so threads with different targets write to different entries.
void index_left_extensions(TupleSystem& system, ThreadPool& pool) {
  constexpr std::size_t targets_per_task = 64;
  const std::size_t slots = system.slots();
  std::vector<VisitedSet> hops(pool.size());
  pool.parallel_for("Indexing", (slots + targets_per_task - 1) / targets_per_task,
                    [&](std::size_t index, unsigned worker) {
                      const auto begin = static_cast<Vertex>(index * targets_per_task);
                      const auto end =
                          static_cast<Vertex>(std::min(slots, begin + targets_per_task));
                      for (Vertex source = 0; source < slots; ++source) {
                        for (Vertex target = begin; target < end; ++target) {
                          if (source + 1 < slots) prefetch(&system.row(source + 1)[target]);
                          if (source == target) continue;
                          index_pair<left>(system, PairId::of(source, target), hops[worker],
                                           system.workers[worker]);
                        }
                      }
                    });
}

void index_right_extensions(TupleSystem& system, ThreadPool& pool) {
  std::vector<VisitedSet> hops(pool.size());
  pool.parallel_for("Indexing", system.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    for (Vertex target = 0; target < system.slots(); ++target) {
      if (source == target) continue;
      index_pair<right>(system, PairId::of(source, target), hops[worker], system.workers[worker]);
    }
  });
}

void load(TupleSystem& system, const CsrGraph& pruned, const Limits& limits, ThreadPool& pool) {
  search_all(system, pruned, pool);
  std::vector<TripleGenerator> generators(pool.size());
  std::atomic<std::size_t> triples = 0;
  pool.parallel_for("Forming tuples", system.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    WorkerState& state = system.workers[worker];
    const std::int64_t before = state.triples;
    generators[worker].generate(system, source);
    generators[worker].builder.build(system, source, state);
    const Size size{triples += static_cast<std::size_t>(state.triples - before), system.bytes()};
    if (size.exceeds(limits)) throw TooLarge(size);
  });
  index_left_extensions(system, pool);
}

}  // namespace ffddb::ffd
