#include "common/memory.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <new>

namespace ffddb {
namespace {

constexpr std::size_t slab_bytes = 16 * huge_page;
constexpr std::size_t largest_system_page = 64 << 10;

std::size_t round_up(std::size_t value, std::size_t unit) {
  return (value + unit - 1) / unit * unit;
}

}  // namespace

void MemoryDeleter::operator()(std::byte* memory) const {
  if (bytes < huge_page) {
    ::operator delete(memory, std::align_val_t{cache_line});
  } else {
    munmap(memory, round_up(bytes, largest_system_page));
  }
}

Memory allocate_zeroed(std::size_t bytes) {
  if (bytes < huge_page) {
    void* memory = ::operator new(bytes, std::align_val_t{cache_line});
    return {static_cast<std::byte*>(std::memset(memory, 0, bytes)), {bytes}};
  }
  // Map one huge page too many, then give back the ends, to start on a boundary.
  bytes = round_up(bytes, largest_system_page);
  void* mapped =
      mmap(nullptr, bytes + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = round_up(address, huge_page) - address;
  std::byte* memory = static_cast<std::byte*>(mapped) + lead;
  if (lead != 0) munmap(mapped, lead);
  munmap(memory + bytes, huge_page - lead);
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, {bytes}};
}

void RowTable::reserve(std::size_t rows) {
  while (size() < rows) add_slab(rows - size());
}

void RowTable::add_slab(std::size_t most_rows) {
  const std::size_t rows = std::min(most_rows, slab_bytes / (row_bytes_ + 1) + 1);
  slabs_.push_back({allocate_zeroed(rows * row_bytes_), size() + rows});
  for (std::size_t row = 0; row < rows; ++row) {
    rows_.push_back(slabs_.back().memory.get() + row * row_bytes_);
  }
}

void RowTable::widen(std::size_t row_bytes, std::size_t rows, const Move& move) {
  RowTable wider(row_bytes);
  auto slab = slabs_.begin();
  for (std::size_t row = 0; row < rows; ++row) {
    if (row == wider.size()) wider.add_slab(rows - row);
    move(rows_[row], wider[row]);
    if (row + 1 == slab->end_row) (slab++)->memory.reset();
  }
  *this = std::move(wider);
}

}  // namespace ffddb
