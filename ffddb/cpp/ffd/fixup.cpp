#include "ffd/fixup.hpp"

#include "common/chunks.hpp"

namespace ffddb::ffd {
namespace {

// A thread takes at most this many pairs at a time, and prefetches them together.
constexpr std::size_t largest_chunk = 96;
// Fewer pairs than this are done before another thread could start on them.
constexpr std::size_t least_shared = 32;
// With fewer safe pairs than this, or than this share of a bucket, a heap is faster.
constexpr std::size_t least_safe = 8;
constexpr std::size_t least_safe_share = 24;
constexpr std::size_t pairs_between_checks = 1024;

}  // namespace

Fixup::Fixup(TupleSystem& system, ShardedQueue& queue, ThreadPool& pool, const Budget& budget)
    : system_(system), pool_(pool), budget_(budget) {
  for (unsigned worker = 0; worker < pool.size(); ++worker) {
    workers_.emplace_back(system, queue, worker);
  }
}

std::vector<PairId> Fixup::run(std::span<const ArcId> new_arcs,
                               std::span<const PairId> lost_distance) {
  budget_.check();
  buckets_.restart();
  for (FixupWorker& worker : workers_) worker.least_new_weight = 1;
  share(lost_distance, &FixupWorker::enqueue_all);
  share(new_arcs, &FixupWorker::insert_arcs);
  while (!buckets_.lightest.empty() || buckets_.open_next()) {
    if (!settle_safe_pairs()) settle_in_order();
  }
  std::vector<PairId> superseded;
  for (FixupWorker& worker : workers_) move_all(worker.superseded, superseded);
  return superseded;
}

// Returns false, and settles nothing, if too few pairs are safe.
bool Fixup::settle_safe_pairs() {
  std::vector<Heap::Item>& waiting = buckets_.lightest;
  const Length least = std::ranges::min(waiting, {}, &Heap::Item::key).key;
  // Each item is written to both lists and counted in one, since a branch would be mispredicted.
  safe_.resize(waiting.size());
  std::size_t safe = 0;
  std::size_t unsafe = 0;
  for (const Heap::Item item : waiting) {
    const PairId id = id_of(item);
    const bool is_safe = item.key - least < system_.arcs.shortest_at(id.source, id.target);
    safe_[safe] = item;
    waiting[unsafe] = item;
    safe += is_safe;
    unsafe += !is_safe;
  }
  safe_.resize(safe);
  waiting.resize(unsafe);
  if (unsafe != 0 && safe < std::max(least_safe, unsafe / least_safe_share)) {
    move_all(safe_, waiting);
    return false;
  }
  for (FixupWorker& worker : workers_) worker.least_new_weight = least + 1;
  // A large batch is cut up only so that the budget is checked.
  const Chunks batches{safe, pairs_between_checks * pool_.size() * 8};
  for (std::size_t batch = 0; batch < batches.count(); ++batch) {
    share(batches.of(std::span<const Heap::Item>(safe_), batch), &FixupWorker::settle_all);
    count_settled(batches.end(batch) - batches.begin(batch));
  }
  return true;
}

// Settles the rest of the bucket one pair at a time, on this thread.
void Fixup::settle_in_order() {
  FixupWorker& worker = workers_[0];
  worker.prefetch_for(buckets_.lightest);
  for (;;) {
    for (const Heap::Item& item : buckets_.lightest) heap_.push(item.key, item.value);
    buckets_.lightest.clear();
    if (!heap_.empty() && heap_.top().key < worker.lightest_candidate()) {
      const Heap::Item item = heap_.pop();
      worker.least_new_weight = item.key + 1;
      worker.settle_if_valid(item);
      system_.workers[0].work += budget_.serial_cost(cost::settle) - cost::settle;
      count_settled(1);
    } else if (worker.lightest_candidate() != unreachable) {
      worker.insert_candidates();
    } else {
      return;
    }
    collect(worker);
  }
}

template <class Item>
void Fixup::share(std::span<const Item> items, void (FixupWorker::*method)(std::span<const Item>)) {
  const bool shared = pool_.size() > 1 && items.size() >= least_shared;
  const std::size_t parts = shared ? 2 * pool_.size() : 1;
  const Chunks chunks{items.size(),
                      std::clamp(items.size() / parts + 1, least_shared / 2, largest_chunk)};
  const ThreadPool::Body body = [&](std::size_t chunk, unsigned worker) {
    workers_[worker].takes_locks = shared;
    (workers_[worker].*method)(chunks.of(items, chunk));
    workers_[worker].takes_locks = false;
  };
  shared ? pool_.parallel_for(nullptr, chunks.count(), body)
         : pool_.serial_for(chunks.count(), body);
  for (FixupWorker& worker : workers_) collect(worker);
}

void Fixup::collect(FixupWorker& worker) {
  for (const Heap::Item& item : worker.enqueued) buckets_.push(item);
  worker.enqueued.clear();
}

void Fixup::count_settled(std::size_t pairs) {
  if ((settled_since_check_ += pairs) < pairs_between_checks) return;
  settled_since_check_ = 0;
  budget_.check();
}

}  // namespace ffddb::ffd
