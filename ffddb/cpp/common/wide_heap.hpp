// A heap of wide keys that seldom has to move or compare them.
#pragma once

#include <bit>
#include <type_traits>

#include "common/heap.hpp"

namespace ffddb {

// Items wait in a narrow heap, ordered by the leading bits of their keys. Only those that share the
// least leading bits are compared in full.
class WideHeap {
 public:
  using Item = BasicHeap<WideLength>::Item;

  bool empty() const { return nearest_.empty() && waiting_.empty(); }

  void clear() {
    items_.clear();
    waiting_.clear();
    nearest_.clear();
    nearest_bits_ = 0;
  }

  void push(const WideLength& key, std::uint32_t value) {
    const std::uint64_t bits = leading_bits(key);
    if (bits <= nearest_bits_) return nearest_.push(key, value);
    waiting_.push(bits, static_cast<std::uint32_t>(items_.size()));
    items_.push_back({key, value});
  }

  Item pop() {
    if (!nearest_.empty()) return nearest_.pop();
    const Heap::Item first = waiting_.pop();
    nearest_bits_ = first.key;
    if (!has_more_nearest()) return items_[first.value];
    move_to_nearest(first);
    while (has_more_nearest()) move_to_nearest(waiting_.pop());
    return nearest_.pop();
  }

 private:
  // The position of the highest bit, and the 56 bits from there on. It grows with the key.
  static std::uint64_t leading_bits(const WideLength& key) {
    const WideLength::Words& words = key.words();
    const std::size_t top = words[3] != 0 ? 3 : words[2] != 0 ? 2 : 1;
    const auto width = static_cast<std::size_t>(std::bit_width(words[top]));
    const Unsigned128 both = Unsigned128{words[top]} << 64 | words[top - 1];
    return (64 * (top - 1) + width) << 56 | static_cast<std::uint64_t>(both >> (width + 8));
  }

  bool has_more_nearest() const { return !waiting_.empty() && waiting_.top().key == nearest_bits_; }

  void move_to_nearest(Heap::Item item) {
    nearest_.push(items_[item.value].key, items_[item.value].value);
  }

  std::vector<Item> items_;
  Heap waiting_;  // Its values are positions in `items_`.
  BasicHeap<WideLength> nearest_;
  std::uint64_t nearest_bits_ = 0;
};

template <class Distance>
using DistanceHeap = std::conditional_t<std::is_same_v<Distance, WideLength>, WideHeap, Heap>;

}  // namespace ffddb
