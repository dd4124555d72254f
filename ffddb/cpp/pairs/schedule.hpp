// Chooses few searches that between them meet every pair whose paths an edge changes.
//
// Each such pair has its source on one side of the edge and its target on the other, and a search
// from either end meets it. If a pair is affected, so is the pair with one end moved to a parent,
// one arc nearer to the edge. So the searches work outwards from the edge, and a vertex needs none
// once some parent of it has no affected pair left to meet.
#pragma once

#include <array>
#include <atomic>

#include "common/dag.hpp"

namespace ffddb::pairs {

// The position of a vertex in its side, in order of distance from the edge. The root is 0.
using Member = std::uint32_t;

// The parents and children of each member of a side.
class SideLinks {
 public:
  // The arcs of the DAG must be grouped by head, in the order of its vertices.
  void assign(const Dag& dag, std::size_t slots);

  std::size_t size() const { return parent_starts_.size() - 1; }
  std::span<const Member> parents(Member member) const {
    return {parents_.data() + parent_starts_[member], parents_.data() + parent_starts_[member + 1]};
  }
  std::span<const Member> children(Member member) const {
    return {children_.data() + child_starts_[member], children_.data() + child_starts_[member + 1]};
  }

 private:
  std::vector<Member> member_of_;
  std::vector<std::size_t> parent_starts_;
  std::vector<Member> parents_;
  std::vector<std::size_t> child_starts_;
  std::vector<Member> children_;
};

class Schedule {
 public:
  struct Task {
    std::size_t side;
    Member member;
    // Consecutive tasks with the same group are close to each other.
    std::uint32_t group = 0;
  };

  // `weights[side][member]` is the member's weight as an end of a pair. The arguments must stay
  // alive until the last batch.
  void start(std::array<const SideLinks*, 2> links,
             std::array<std::span<const std::uint64_t>, 2> weights);

  // The next searches, which may run at the same time; none when every pair has been met. The
  // batches do not depend on the number of threads. With `in_lanes`, nearby searches cost little
  // more than one, so some are made before they are known to be needed. A task then follows any of
  // its parents that are in the batch.
  std::span<const Task> next_batch(bool in_lanes);

  // The number of a member's search in the schedule. A pair is scored by its end with the lower
  // one.
  static constexpr std::uint32_t not_searched = ~std::uint32_t{0};
  std::uint32_t turn(std::size_t side, Member member) const { return sides_[side].turns[member]; }

  // A search reports its affected partners of non-zero weight whose turn is later, and takes one
  // from the count of each affected partner whose turn was earlier.
  void add_pending(std::size_t side, Member member, std::int32_t count) {
    sides_[side].pending[member].fetch_add(count, std::memory_order_relaxed);
  }

 private:
  struct Side {
    const SideLinks* links = nullptr;
    std::span<const std::uint64_t> weights;
    std::vector<std::uint32_t> turns;
    std::vector<std::atomic<std::int32_t>> pending;
    std::vector<std::uint32_t> unsearched_parents;
    // The unsearched members whose parents have all been searched.
    std::vector<Member> ready;
    std::size_t weighted = 0;
    std::size_t weighted_unsearched = 0;

    // The share of the members that have a weight.
    double density() const {
      return static_cast<double>(weighted) / static_cast<double>(weights.size());
    }
  };

  struct Candidate {
    double priority;
    Task task;
  };

  void release_children();
  bool list_candidates();
  static std::vector<Member> open_weighted_members(const Side& side);
  bool schedule_sparse_side();
  void schedule_around(Task seed, double least_priority);
  void schedule(Task task);

  std::array<Side, 2> sides_;
  std::vector<Candidate> candidates_;
  std::vector<Task> batch_;
  std::vector<Member> nearby_;
  std::uint32_t searches_ = 0;
};

}  // namespace ffddb::pairs
