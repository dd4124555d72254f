#include "ffd/scores.hpp"

#include <bitset>

#include "common/chunks.hpp"

namespace ffddb::ffd {
namespace {

// Adapts the pairs of one source to the Row interface of the Accumulator and the Rescorer.
struct Row {
  const TupleSystem& system;
  std::span<Pair> pairs;

  Row(const TupleSystem& whole, Vertex source) : system(whole), pairs(whole.row(source)) {}

  PathCount& paths(Vertex vertex) const { return pairs[vertex].paths; }
  Dependency& dependency(Vertex vertex) const { return pairs[vertex].dependency; }
  static bool too_costly() { return false; }

  Length distance(Vertex vertex) const {
    return pairs[vertex].entry.exists ? pairs[vertex].entry.weight : unreachable;
  }

  void add_parents(Vertex vertex, std::vector<Parent>& parents) const {
    const Pair& pair = pairs[vertex];
    if (pair.lightest.none()) return;
    const auto start = std::ssize(parents);
    system.for_each_selected(pair, pair.entry, [&](Tuple tuple) {
      parents.push_back({system.arcs[tuple.last()].tail, tuple.last()});
    });
    if (!pair.entry.tied) return;
    std::ranges::sort(parents.begin() + start, parents.end(), {}, &Parent::vertex);
    const auto same_vertex = [](Parent one, Parent other) { return one.vertex == other.vertex; };
    parents.erase(std::unique(parents.begin() + start, parents.end(), same_vertex), parents.end());
  }

  // R* also holds the arcs that lead only to historical entries.
  template <class Visit>
  void for_each_child(Vertex vertex, Visit&& visit) const {
    for (const Extension extension : pairs[vertex].entry.extensions[right].items(system.arena)) {
      if (extension.horizon() == current) visit(system.arcs[extension.arc()].head, extension.arc());
    }
  }
};

}  // namespace

Scores::Scores(TupleSystem& system, ThreadPool& pool)
    : system_(system), pool_(pool), totals_(pool.size()), scratch_(pool.size()) {}

const Dag& Scores::build_dag(Vertex source, unsigned worker) {
  const Row row(system_, source);
  return scratch_[worker].sorter.sort(system_.slots(), source, [&](Vertex vertex, auto&& visit) {
    row.for_each_child(vertex, visit);
  });
}

void Scores::score_all(bool with_arcs) {
  if (with_arcs) totals_.keep_arcs(system_.arcs.id_limit());
  totals_.clear(system_.slots());
  pool_.parallel_for("Scoring", system_.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    const Row row(system_, source);
    for (Pair& pair : row.pairs) {
      pair.paths = {};
      pair.dependency = 0;
    }
    const Dag& dag = build_dag(source, worker);
    scratch_[worker].accumulator.run(row, dag, totals_[worker]);
    totals_[worker].count_vertices(row, source, 1);
    totals_[worker].count_arcs(row, dag, 1);
  });
}

void Scores::keep_arcs() {
  if (totals_.keeps_arcs()) return;
  Totals with_arcs = totals_;
  with_arcs.keep_arcs(system_.arcs.id_limit());
  pool_.parallel_for("Scoring edges", system_.slots(), [&](std::size_t index, unsigned worker) {
    const auto source = static_cast<Vertex>(index);
    with_arcs[worker].count_arcs(Row(system_, source), build_dag(source, worker), 1);
  });
  totals_ = std::move(with_arcs);
}

void Scores::update() {
  if (totals_.keeps_arcs()) totals_.keep_arcs(system_.arcs.id_limit());
  if (!totals_.grow(system_.slots())) return score_all();
  logs_.clear();
  for (WorkerState& worker : system_.workers) {
    if (!worker.dag_log.empty()) logs_.push_back(&worker.dag_log);
  }
  if (logs_.empty()) return;
  pool_.parallel_for(nullptr, logs_.size(), [&](std::size_t index, unsigned) {
    logs_[index]->group_by_source(system_.slots());
  });
  std::vector<Vertex> sources;
  for (Vertex source = 0; source < system_.slots(); ++source) {
    const auto has_events = [&](const DagLog* log) { return !log->of(source).empty(); };
    if (std::ranges::any_of(logs_, has_events)) sources.push_back(source);
  }
  const Chunks batches{sources.size(), batch_size};
  pool_.parallel_for(nullptr, batches.count(), [&](std::size_t batch, unsigned worker) {
    rescore(batches.of(std::span(sources), batch), worker);
  });
}

[[gnu::flatten]] void Scores::rescore(std::span<const Vertex> sources, unsigned worker) {
  Scratch& scratch = scratch_[worker];
  for (std::size_t index = 0; index < sources.size(); ++index) {
    net_change(sources[index], scratch.changes[index], scratch.balance);
  }
  prefetch_ancestors(sources, scratch);
  for (std::size_t index = 0; index < sources.size(); ++index) {
    Row row(system_, sources[index]);
    scratch.rescorer.run(row, sources[index], scratch.changes[index], totals_[worker]);
  }
}

// Rescoring walks from each changed arc towards the source, with a cache miss at each vertex.
// Walking first for a whole batch of sources, breadth first, lets those misses overlap.
void Scores::prefetch_ancestors(std::span<const Vertex> sources, Scratch& scratch) const {
  std::vector<PairId>& ancestors = scratch.ancestors;
  std::bitset<1 << 16> seen;
  const auto add_ancestor = [&](PairId id) {
    const std::size_t hash = std::bit_cast<std::uint32_t>(id) * 2654435761U >> 16;
    if (seen[hash]) return;
    seen[hash] = true;
    prefetch(&system_[id]);
    ancestors.push_back(id);
  };
  ancestors.clear();
  for (std::size_t index = 0; index < sources.size(); ++index) {
    for (const auto* arcs : {&scratch.changes[index].lost, &scratch.changes[index].gained}) {
      for (const DagArc& arc : *arcs) {
        add_ancestor(PairId::of(sources[index], arc.tail));
        prefetch(&system_.row(sources[index])[arc.head]);
      }
    }
  }
  for (std::size_t begin = 0, end = 0; end < ancestors.size(); begin = end) {
    end = ancestors.size();
    for (std::size_t next = begin; next < end; ++next) {
      const PairId id = ancestors[next];
      // Once a source's walks have all met, the changes that they carry have usually cancelled.
      if ((next == begin || ancestors[next - 1].source != id.source) &&
          (next + 1 == end || ancestors[next + 1].source != id.source)) {
        continue;
      }
      const Tuple tuple = system_[id].lightest;
      if (!tuple.none()) add_ancestor({id.source, system_.arcs[tuple.last()].tail});
    }
  }
}

// Cancels the arcs that left the DAG and joined it again, as those of a subtree do when only its
// distance from the source changes.
void Scores::net_change(Vertex source, DagChange& change,
                        std::vector<std::int8_t>& balances) const {
  balances.resize(system_.arcs.id_limit());
  change.clear();
  std::int8_t* const by_arc = balances.data();
  for (const DagLog* const log : logs_) {
    for (const DagLog::Event event : log->of(source)) {
      by_arc[event.arc] = static_cast<std::int8_t>(by_arc[event.arc] + (event.gained ? 1 : -1));
    }
  }
  for (const DagLog* const log : logs_) {
    for (const DagLog::Event event : log->of(source)) {
      const std::int8_t balance = std::exchange(by_arc[event.arc], 0);
      if (balance == 0) continue;
      const Arc& arc = system_.arcs[event.arc];
      (balance > 0 ? change.gained : change.lost).push_back({arc.tail, arc.head, event.arc});
    }
  }
}

}  // namespace ffddb::ffd
