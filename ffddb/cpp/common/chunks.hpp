// Splits a range of indexes into consecutive chunks, such as checkpoint pages or batches of work.
#pragma once

#include <algorithm>
#include <span>

namespace ffddb {

// An empty range has one empty chunk.
struct Chunks {
  std::size_t total;
  std::size_t chunk_size;

  std::size_t count() const { return total == 0 ? 1 : (total + chunk_size - 1) / chunk_size; }
  std::size_t begin(std::size_t chunk) const { return chunk * chunk_size; }
  std::size_t end(std::size_t chunk) const { return std::min(total, (chunk + 1) * chunk_size); }

  template <class Item>
  std::span<Item> of(std::span<Item> items, std::size_t chunk) const {
    return items.subspan(begin(chunk), end(chunk) - begin(chunk));
  }
};

}  // namespace ffddb
