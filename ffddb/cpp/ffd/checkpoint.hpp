// The sections `levels`, `history` and `tuples` of docs/checkpoint.md.
#pragma once

#include "common/chunks.hpp"
#include "common/columns.hpp"
#include "ffd/load.hpp"

namespace ffddb::ffd {

// Valid until the system changes.
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const TupleSystem& system);

  std::size_t pages() const { return levels_.count() + history_.count() + tuples_.count(); }
  Page write(std::size_t page) const;

 private:
  Page write_levels(std::size_t page) const;
  Page write_history(std::size_t page) const;
  Page write_tuples(std::size_t page) const;

  const TupleSystem& system_;
  // By arc id.
  std::vector<std::uint32_t> arc_numbers_;
  // The arcs that are not at the base level, in checkpoint order.
  std::vector<ArcId> young_arcs_;
  Chunks levels_;
  Chunks history_;
  Chunks tuples_;
};

// Fills a system that has no triple yet. Throws Damaged for anything that could make a later step
// read or write out of bounds. Other inconsistencies are left for the steps to detect.
class CheckpointReader {
 public:
  CheckpointReader(TupleSystem& system, std::size_t most_bytes, ThreadPool& pool);

  void read(std::string_view section, std::span<const std::string_view> pages);
  void finish();

 private:
  struct alignas(cache_line) Scratch {
    Table<4> table;
    RowBuilder builder;
  };

  void read_levels(std::string_view page);
  void read_history(std::string_view page);
  void read_tuples(std::string_view page, unsigned worker);
  void link_history(Vertex source) const;
  ArcId arc_at(std::uint64_t number) const;
  Stamp stamp_at(std::uint64_t position) const;

  TupleSystem& system_;
  std::size_t most_bytes_;
  ThreadPool& pool_;
  std::vector<Scratch> scratch_;
  std::vector<std::atomic<bool>> source_was_read_;
  SectionOrder order_{{"levels", "history", "tuples"}};
};

}  // namespace ffddb::ffd
