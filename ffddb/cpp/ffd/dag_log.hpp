// Which arcs left or joined the DAG of each source in this step.
#pragma once

#include <numeric>

#include "common/types.hpp"

namespace ffddb::ffd {

// Each thread has one. It appends events as they come, and groups them by source afterwards.
class DagLog {
 public:
  struct Event {
    ArcId arc : 31;
    ArcId gained : 1;
  };

  void lost(Vertex source, ArcId arc) { unsorted_.push_back({source, {arc & 0xFFFFFF, 0}}); }
  void gained(Vertex source, ArcId arc) { unsorted_.push_back({source, {arc & 0xFFFFFF, 1}}); }

  bool empty() const { return unsorted_.empty(); }

  void group_by_source(std::size_t slots) {
    // Each entry begins as the end of its range, and is counted down to the start.
    starts_.assign(slots + 1, 0);
    for (const auto& [source, event] : unsorted_) ++starts_[source];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    events_.resize(unsorted_.size());
    for (const auto& [source, event] : unsorted_) events_[--starts_[source]] = event;
  }

  // Valid from `group_by_source` until `clear`.
  std::span<const Event> of(Vertex source) const {
    return {events_.data() + starts_[source], events_.data() + starts_[source + 1]};
  }

  // Also frees the memory that a large step needed.
  void clear(std::size_t worth_keeping) {
    unsorted_.clear();
    if (unsorted_.capacity() > worth_keeping) *this = {};
  }

 private:
  struct SourceAndEvent {
    Vertex source;
    Event event;
  };

  std::vector<SourceAndEvent> unsorted_;
  std::vector<Event> events_;
  std::vector<std::size_t> starts_;
};

}  // namespace ffddb::ffd
