// A four-way min-heap of 32-bit items. There is no decrease-key, so the caller skips stale items.
#pragma once

#include "common/types.hpp"

namespace ffddb {

template <class Key>
class BasicHeap {
 public:
  struct Item {
    Key key;
    std::uint32_t value;
  };

  bool empty() const { return size_ == 0; }
  const Item& top() const { return items_[0]; }

  void clear() {
    while (size_ != 0) items_[--size_] = padding;
  }

  void push(Key key, std::uint32_t value) {
    if (size_ + arity >= items_.size()) items_.resize(2 * (size_ + arity), padding);
    std::size_t hole = size_++;
    while (hole != 0 && key < items_[(hole - 1) / arity].key) {
      items_[hole] = items_[(hole - 1) / arity];
      hole = (hole - 1) / arity;
    }
    items_[hole] = {key, value};
  }

  Item pop() {
    const Item least = items_[0];
    const Item last = items_[--size_];
    items_[size_] = padding;
    if (size_ == 0) return least;
    std::size_t hole = 0;
    for (std::size_t first = 1; first < size_; first = hole * arity + 1) {
      const std::size_t child = least_of_four(first);
      if (items_[child].key >= last.key) break;
      items_[hole] = items_[child];
      hole = child;
    }
    items_[hole] = last;
    return least;
  }

 private:
  static constexpr std::size_t arity = 4;

  // Fills the places past the end, so that every node has four children to compare.
  static constexpr Item padding{greatest<Key>, 0};

  // Arithmetic instead of branches, which would be mispredicted half the time.
  std::size_t least_of_four(std::size_t first) const {
    const std::size_t left = first + (items_[first + 1].key < items_[first].key);
    const std::size_t right = first + 2 + (items_[first + 3].key < items_[first + 2].key);
    return left + (right - left) * (items_[right].key < items_[left].key);
  }

  std::vector<Item> items_;
  std::size_t size_ = 0;
};

using Heap = BasicHeap<std::uint64_t>;

}  // namespace ffddb
