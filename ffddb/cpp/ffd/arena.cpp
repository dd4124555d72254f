#include "ffd/arena.hpp"

#include <algorithm>
#include <cstring>

// Lets AddressSanitizer see the bounds of each block.
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size)
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

namespace ffddb::ffd {
namespace {

constexpr std::size_t most_chunks = (std::size_t{1} << 32) / Arena::chunk_units;
constexpr std::size_t first_region_bytes = 16 << 10;

}  // namespace

Arena::Arena() : chunks_(new std::byte*[most_chunks]) { chunks_[0] = nullptr; }

Arena::~Arena() {
  for ([[maybe_unused]] const Memory& memory : owned_) {
    ASAN_UNPOISON_MEMORY_REGION(memory.get(), memory.get_deleter().bytes);
  }
}

std::pair<Block, std::size_t> Arena::extend(std::size_t units) {
  const std::scoped_lock lock(mutex_);
  // A small graph should not cost a huge page.
  const std::size_t usual = std::clamp(bytes_.load(), first_region_bytes, huge_page);
  units = std::max(units, usual / unit_bytes);
  const std::size_t chunks = (units + chunk_units - 1) / chunk_units;
  if (chunk_count_ + chunks >= most_chunks) throw std::bad_alloc();
  std::byte* const memory = owned_.emplace_back(allocate_zeroed(units * unit_bytes)).get();
  ASAN_POISON_MEMORY_REGION(memory, units * unit_bytes);
  bytes_ += units * unit_bytes;
  const auto first = static_cast<Block>(chunk_count_ * chunk_units);
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    chunks_[chunk_count_++] = memory + chunk * huge_page;
  }
  return {first, units};
}

Block Allocator::allocate(SizeClass size) {
  const std::size_t units = units_of(size);
  std::vector<Block>& free = free_blocks_[size];
  Block block = 0;
  if (free.empty()) {
    if (units > units_left_) std::tie(next_, units_left_) = arena_->extend(units);
    block = next_;
    next_ += static_cast<Block>(units);
    units_left_ -= units;
  } else {
    constexpr std::size_t lookahead = 4;
    block = free.back();
    free.pop_back();
    if (free.size() >= lookahead) prefetch(arena_->at<std::byte>(free[free.size() - lookahead]));
  }
  ASAN_UNPOISON_MEMORY_REGION(arena_->at<std::byte>(block), units * unit_bytes);
  return block;
}

void Allocator::release(Block block, SizeClass size) {
  free_blocks_[size].push_back(block);
  ASAN_POISON_MEMORY_REGION(arena_->at<std::byte>(block), units_of(size) * unit_bytes);
}

Block Allocator::reallocate(Block block, SizeClass size, SizeClass new_size, std::size_t bytes) {
  const Block moved = allocate(new_size);
  std::memcpy(arena_->at<std::byte>(moved), arena_->at<std::byte>(block), bytes);
  release(block, size);
  return moved;
}

}  // namespace ffddb::ffd
