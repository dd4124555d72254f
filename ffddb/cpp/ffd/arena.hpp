// An allocator for millions of small arrays. A block has a 32-bit handle and no header, and most
// allocations take no lock.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <mutex>

#include "common/memory.hpp"

namespace ffddb::ffd {

// 0 is no block.
using Block = std::uint32_t;

// Blocks come in 1, 2, 3, 4, 6, 8, 12, ... units.
using SizeClass = std::uint8_t;
inline constexpr std::size_t unit_bytes = 16;

constexpr std::size_t units_of(SizeClass size) {
  return size == 0 ? 1 : std::size_t{3U - size % 2U} << ((size - 1U) / 2);
}

constexpr SizeClass size_class_for(std::size_t units) {
  if (units <= 2) return units == 2;
  const auto size = static_cast<SizeClass>(2 * std::bit_width(units - 1) - 2);
  return static_cast<SizeClass>(size + (units > units_of(size)));
}

class Arena {
 public:
  static constexpr std::size_t chunk_units = huge_page / unit_bytes;

  Arena();
  ~Arena();

  template <class Value>
  Value* at(Block block) const {
    return reinterpret_cast<Value*>(chunks_[block / chunk_units] +
                                    block % chunk_units * unit_bytes);
  }

  std::size_t bytes() const { return bytes_; }

  // Adds a region of at least this many units. Returns its first block and its size in units.
  std::pair<Block, std::size_t> extend(std::size_t units);

 private:
  std::mutex mutex_;
  // Never moves, because other threads read it while one extends it.
  std::unique_ptr<std::byte*[]> chunks_;
  std::size_t chunk_count_ = 1;
  std::vector<Memory> owned_;
  std::atomic<std::size_t> bytes_ = 0;
};

// One thread's access to the arena. It may release blocks that another thread allocated.
class Allocator {
 public:
  explicit Allocator(Arena& arena) : arena_(&arena) {}

  const Arena& arena() const { return *arena_; }
  Block allocate(SizeClass size);
  void release(Block block, SizeClass size);

  // Moves the first bytes of a block into a new one.
  Block reallocate(Block block, SizeClass size, SizeClass new_size, std::size_t bytes);

 private:
  Arena* arena_;
  std::array<std::vector<Block>, 64> free_blocks_;
  Block next_ = 0;
  std::size_t units_left_ = 0;
};

}  // namespace ffddb::ffd
