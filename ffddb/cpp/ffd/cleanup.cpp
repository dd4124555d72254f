#include "ffd/cleanup.hpp"

namespace ffddb::ffd {
namespace {

// A round with fewer messages than this ends before another thread could start on it.
constexpr std::size_t least_parallel_round = 192;

}  // namespace

Cleanup::Cleanup(TupleSystem& system, ShardedQueue& queue, ThreadPool& pool, const Budget& budget)
    : system_(system), queue_(queue), pool_(pool), budget_(budget) {
  for (unsigned worker = 0; worker < pool.size(); ++worker) {
    workers_.emplace_back(system, queue, budget, worker);
  }
}

std::vector<PairId> Cleanup::remove_paths_through(std::span<const ArcId> arcs) {
  for (std::size_t index = 0; index < arcs.size(); ++index) {
    prefetch(&system_.arcs[arcs[std::min(index + 8, arcs.size() - 1)]]);
    const ArcId id = arcs[index];
    const Arc& arc = system_.arcs[id];
    queue_.send(0,
                {{arc.length, {id, id, arc.stamp}}, {arc.tail, arc.head}, Message::remove_triple});
  }
  system_.workers[0].work += cost::message * std::ssize(arcs);
  workers_[0].start_round(budget_.left(), dropped);
  workers_[0].remove_extensions_by<left>(arcs);
  workers_[0].remove_extensions_by<right>(arcs);
  run_rounds(dropped);
  std::vector<PairId> lost_distance;
  for (CleanupWorker& worker : workers_) move_all(worker.lost_distance, lost_distance);
  return lost_distance;
}

void Cleanup::run_rounds(Horizon fold_horizon) {
  const ThreadPool::Body process = [&](std::size_t shard, unsigned worker) {
    workers_[worker].process(shard);
  };
  while (const std::size_t pending = queue_.pending()) {
    budget_.check();
    for (CleanupWorker& worker : workers_) worker.start_round(budget_.left(), fold_horizon);
    queue_.start_round();
    if (pending < least_parallel_round) {
      pool_.serial_for(queue_.shards(), process);
    } else {
      pool_.parallel_for(nullptr, queue_.shards(), process);
    }
  }
}

}  // namespace ffddb::ffd
