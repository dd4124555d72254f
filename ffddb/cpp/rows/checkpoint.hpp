// The sections `scores`, `arc-scores` and `distances` of docs/checkpoint.md.
#pragma once

#include <mutex>

#include "common/chunks.hpp"
#include "common/columns.hpp"
#include "rows/state.hpp"

namespace ffddb::rows {

// Valid until the state changes.
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const State& state);

  std::size_t pages() const { return scores_.count() + arc_scores_.count() + distances_.count(); }
  Page write(std::size_t page) const;

 private:
  Page write_scores(std::size_t page) const;
  Page write_arc_scores(std::size_t page) const;
  Page write_distances(std::size_t page) const;

  const State& state_;
  // The arcs in checkpoint order. Empty unless their scores are kept.
  std::vector<ArcId> arcs_;
  std::vector<Source> kept_;
  Chunks scores_;
  Chunks arc_scores_;
  Chunks distances_;
};

// Fills a state that has its graph and its sources, but no row yet. Throws Damaged.
class CheckpointReader {
 public:
  explicit CheckpointReader(State& state) : state_(state) {}

  void read(std::string_view section, std::span<const std::string_view> pages);
  void finish();

 private:
  void read_scores(std::string_view page);
  void read_arc_scores(std::string_view page);
  void read_distances(std::string_view page);

  State& state_;
  SectionOrder order_{{"scores", "arc-scores", "distances"}};
  std::mutex mutex_;
  Vertex vertices_read_ = 0;
  ArcId arcs_read_ = 0;
};

}  // namespace ffddb::rows
