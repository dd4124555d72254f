// Large zeroed allocations, on huge pages where the system has them.
#pragma once

#include <functional>
#include <memory>

#include "common/types.hpp"

namespace ffddb {

inline constexpr std::size_t huge_page = std::size_t{2} << 20;

struct MemoryDeleter {
  std::size_t bytes = 0;
  void operator()(std::byte* memory) const;
};
using Memory = std::unique_ptr<std::byte[], MemoryDeleter>;

// Aligned to a cache line. Throws std::bad_alloc.
Memory allocate_zeroed(std::size_t bytes);

// Puts large arrays on huge pages. A search of a large graph otherwise spends much of its time on
// translating addresses, and a new array takes a page fault for every few kilobytes.
template <class Value>
struct HugePageAllocator {
  using value_type = Value;

  HugePageAllocator() = default;
  template <class Other>
  HugePageAllocator(const HugePageAllocator<Other>&) {}
  bool operator==(const HugePageAllocator&) const = default;

  Value* allocate(std::size_t count) {
    if (count * sizeof(Value) < huge_page) return std::allocator<Value>().allocate(count);
    return reinterpret_cast<Value*>(allocate_zeroed(count * sizeof(Value)).release());
  }

  void deallocate(Value* values, std::size_t count) {
    if (count * sizeof(Value) < huge_page) return std::allocator<Value>().deallocate(values, count);
    MemoryDeleter{count * sizeof(Value)}(reinterpret_cast<std::byte*>(values));
  }
};

template <class Value>
using LargeVector = std::vector<Value, HugePageAllocator<Value>>;

// The capacity to reserve for this many vertices, so that adding more seldom moves the rows.
inline std::size_t grown_capacity(std::size_t slots) { return slots + slots / 16 + 8; }

// Rows of equal size, several to an allocation, so that widening never holds two whole tables.
class RowTable {
 public:
  using Move = std::function<void(std::byte* from, std::byte* to)>;

  explicit RowTable(std::size_t row_bytes = 0) : row_bytes_(row_bytes) {}

  std::byte* operator[](std::size_t row) const { return rows_[row]; }
  std::size_t size() const { return rows_.size(); }
  std::size_t bytes() const { return rows_.size() * row_bytes_; }

  // Adds zeroed rows until there are this many.
  void reserve(std::size_t rows);

  // Moves the first `rows` rows into wider zeroed ones, and drops the others.
  void widen(std::size_t row_bytes, std::size_t rows, const Move& move);

 private:
  struct Slab {
    Memory memory;
    std::size_t end_row;
  };

  void add_slab(std::size_t most_rows);

  std::size_t row_bytes_;
  std::vector<std::byte*> rows_;
  std::vector<Slab> slabs_;
};

}  // namespace ffddb
