#include "pairs/schedule.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>

#include "lanes/batches.hpp"

namespace ffddb::pairs {

void SideLinks::assign(const Dag& dag, std::size_t slots) {
  const std::size_t size = dag.order.size();
  member_of_.resize(slots);
  for (Member member = 0; member < size; ++member) member_of_[dag.order[member]] = member;
  parent_starts_.assign(size + 1, 0);
  child_starts_.assign(size + 1, 0);
  parents_.clear();
  for (const DagArc& arc : dag.arcs) {
    parents_.push_back(member_of_[arc.tail]);
    ++parent_starts_[member_of_[arc.head] + 1];
    ++child_starts_[parents_.back()];
  }
  std::partial_sum(parent_starts_.begin(), parent_starts_.end(), parent_starts_.begin());
  // Each entry begins as the end of its range, and is counted down to the start.
  std::partial_sum(child_starts_.begin(), child_starts_.end(), child_starts_.begin());
  children_.resize(parents_.size());
  for (std::size_t index = 0; index < parents_.size(); ++index) {
    children_[--child_starts_[parents_[index]]] = member_of_[dag.arcs[index].head];
  }
}

void Schedule::start(std::array<const SideLinks*, 2> links,
                     std::array<std::span<const std::uint64_t>, 2> weights) {
  searches_ = 0;
  batch_.clear();
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    Side& side = sides_[index];
    const std::size_t size = links[index]->size();
    side.links = links[index];
    side.weights = weights[index];
    side.turns.assign(size, not_searched);
    if (side.pending.size() < size) side.pending = std::vector<std::atomic<std::int32_t>>(2 * size);
    side.unsearched_parents.resize(size);
    for (Member member = 0; member < size; ++member) {
      side.unsearched_parents[member] =
          static_cast<std::uint32_t>(side.links->parents(member).size());
    }
    side.ready.clear();
    side.weighted = size - static_cast<std::size_t>(std::ranges::count(side.weights, 0));
    side.weighted_unsearched = side.weighted;
  }
}

std::span<const Schedule::Task> Schedule::next_batch(bool in_lanes) {
  release_children();
  batch_.clear();
  if (sides_[0].weighted_unsearched == 0 || sides_[1].weighted_unsearched == 0) return {};
  if (searches_ == 0) {
    schedule({0, 0});
    schedule({1, 0});
    return batch_;
  }
  if (!list_candidates() || schedule_sparse_side()) return batch_;

  // Most updates end within a few searches.
  in_lanes = in_lanes && searches_ >= 14;

  // A search may make others in its batch needless. So batches start small, and beyond the first
  // two searches they take only those that promise nearly as many pairs as the best.
  const std::size_t most = 2 * std::clamp<std::size_t>(searches_ / (in_lanes ? 80 : 8), 1, 64);
  std::size_t size = std::min(most, candidates_.size());
  const auto end = candidates_.begin() + static_cast<std::ptrdiff_t>(size);
  std::ranges::partial_sort(candidates_, end, {}, [](const Candidate& candidate) {
    return std::tuple(-candidate.priority, candidate.task.member, candidate.task.side);
  });
  while (size > 2 && candidates_[size - 1].priority < 0.75 * candidates_[0].priority) {
    size = (size - 1) / 2 * 2;
  }
  std::uint32_t group = 0;
  for (Candidate candidate : std::span(candidates_).first(size)) {
    candidate.task.group = group++;
    if (turn(candidate.task.side, candidate.task.member) != not_searched) continue;
    in_lanes ? schedule_around(candidate.task, candidate.priority / 4) : schedule(candidate.task);
  }
  return batch_;
}

// Fills a group with the members near the seed whose parents are all scheduled, and promising.
void Schedule::schedule_around(Task seed, double least_priority) {
  constexpr std::size_t most_explored = 8 * lanes::lane_count;
  const Side& side = sides_[seed.side];
  const std::size_t first_turn = searches_ - batch_.size();
  const auto is_promising = [&](Member parent) {
    return side.turns[parent] != not_searched &&
           (side.turns[parent] >= first_turn ||
            side.pending[parent].load(std::memory_order_relaxed) * side.density() > least_priority);
  };
  const auto explore = [&](Member member) {
    if (nearby_.size() < most_explored && std::ranges::find(nearby_, member) == nearby_.end())
      nearby_.push_back(member);
  };
  const std::size_t most = batch_.size() + lanes::lane_count;
  nearby_.assign(1, seed.member);
  for (std::size_t next = 0; next < nearby_.size() && batch_.size() < most; ++next) {
    const Member member = nearby_[next];
    if (side.turns[member] == not_searched) {
      if (!std::ranges::all_of(side.links->parents(member), is_promising)) continue;
      schedule({seed.side, member, seed.group});
    }
    std::ranges::for_each(side.links->children(member), explore);
    std::ranges::for_each(side.links->parents(member), explore);
  }
}

void Schedule::release_children() {
  for (const Task& task : batch_) {
    Side& side = sides_[task.side];
    for (const Member child : side.links->children(task.member)) {
      if (--side.unsearched_parents[child] == 0) side.ready.push_back(child);
    }
  }
}

// Returns false if one side has no member left that could be an end of a pair not yet met.
bool Schedule::list_candidates() {
  candidates_.clear();
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    Side& side = sides_[index];
    std::erase_if(side.ready, [&](Member member) {
      if (side.turns[member] != not_searched) return true;
      std::int32_t most_pairs = std::numeric_limits<std::int32_t>::max();
      for (const Member parent : side.links->parents(member)) {
        most_pairs = std::min(most_pairs, side.pending[parent].load(std::memory_order_relaxed));
      }
      if (most_pairs <= 0) return true;
      candidates_.push_back({most_pairs * side.density(), {index, member}});
      return false;
    });
    if (side.ready.empty()) return false;
  }
  return true;
}

// Lists the unsearched members that have a weight and could be an end of a pair not yet met.
std::vector<Member> Schedule::open_weighted_members(const Side& side) {
  std::vector<Member> members;
  std::vector<std::uint8_t> is_open(side.weights.size());
  for (Member member = 0; member < side.weights.size(); ++member) {
    if (side.turns[member] != not_searched) {
      is_open[member] = side.pending[member].load(std::memory_order_relaxed) > 0;
      continue;
    }
    is_open[member] = std::ranges::all_of(side.links->parents(member),
                                          [&](Member parent) { return is_open[parent] != 0; });
    if (is_open[member] != 0 && side.weights[member] != 0) members.push_back(member);
  }
  return members;
}

// With a sample, few members of one side have a weight, and a search from each of those meets every
// pair. That is done once working outwards has cost half as much without coming to an end.
bool Schedule::schedule_sparse_side() {
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    Side& side = sides_[index];
    if (side.weighted == side.weights.size()) continue;
    const std::vector<Member> members = open_weighted_members(side);
    if (static_cast<double>(members.size()) > 2 * searches_ * (1 - side.density())) continue;
    for (const Member member : members) schedule({index, member, member});
    side.weighted_unsearched = 0;
    return true;
  }
  return false;
}

void Schedule::schedule(Task task) {
  Side& side = sides_[task.side];
  side.turns[task.member] = searches_++;
  side.pending[task.member].store(0, std::memory_order_relaxed);
  side.weighted_unsearched -= side.weights[task.member] != 0;
  batch_.push_back(task);
}

}  // namespace ffddb::pairs
