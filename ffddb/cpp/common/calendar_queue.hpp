// A priority queue for Dijkstra's search, in which most items never enter a large heap.
#pragma once

#include <array>
#include <bit>
#include <utility>

#include "common/heap.hpp"

namespace ffddb {

// Keys are divided into buckets of equal width. An item of one of the next few buckets waits in an
// unsorted list until that bucket is opened. Any other goes into a heap, so the order is exact
// whatever the keys are.
class CalendarQueue {
 public:
  using Item = Heap::Item;

  bool empty() const { return heap_.empty() && waiting_ == 0; }

  // Empties the queue, and suits the width of its buckets to a sample of these lengths of arcs.
  void clear(std::span<const Length> lengths) {
    while (!empty()) pop();
    open_ = 0;
    constexpr std::size_t samples = 8;
    Length mean = 0;
    for (std::size_t sample = 0; sample < samples && !lengths.empty(); ++sample) {
      mean += lengths[sample * lengths.size() / samples] / samples;
    }
    width_bits_ = static_cast<int>(std::bit_width(mean / (bucket_count / 4)));
  }

  void push(Length key, std::uint32_t value) {
    const Length bucket = key >> width_bits_;
    // The difference wraps around for the open bucket and those before it.
    if (bucket - open_ - 1 >= bucket_count - 1) return heap_.push(key, value);
    if (free_ == end) {
      free_ = static_cast<std::uint32_t>(nodes_.size());
      nodes_.emplace_back();
    }
    const std::uint32_t node = std::exchange(free_, nodes_[free_].next);
    nodes_[node] = {key, value, std::exchange(first_[bucket % bucket_count], node)};
    word_of(bucket) |= std::uint64_t{1} << bucket % 64;
    ++waiting_;
  }

  Item pop() {
    if (waiting_ != 0 && !heap_is_before(open_ + 1)) {
      const Length bucket = next_occupied();
      if (!heap_is_before(bucket)) {
        open_ = bucket;
        word_of(bucket) &= ~(std::uint64_t{1} << bucket % 64);
        std::uint32_t node = std::exchange(first_[bucket % bucket_count], end);
        if (nodes_[node].next == end && heap_.empty()) return take(node);
        while (node != end) {
          const Item item = take(node);
          heap_.push(item.key, item.value);
        }
      }
    }
    open_ = std::max(open_, heap_.top().key >> width_bits_);
    return heap_.pop();
  }

 private:
  static constexpr std::size_t bucket_count = 2048;

  // A member of a bucket's list, or of the list of free nodes. Node 0 stands for the end of a list.
  static constexpr std::uint32_t end = 0;
  struct Node {
    Length key;
    std::uint32_t value;
    std::uint32_t next;
  };

  std::uint64_t& word_of(Length bucket) { return occupied_[bucket % bucket_count / 64]; }

  bool heap_is_before(Length bucket) const {
    return !heap_.empty() && heap_.top().key >> width_bits_ < bucket;
  }

  Length next_occupied() {
    Length bucket = open_ + 1;
    while (word_of(bucket) >> bucket % 64 == 0) bucket = (bucket | 63) + 1;
    return bucket + static_cast<Length>(std::countr_zero(word_of(bucket) >> bucket % 64));
  }

  // Frees a node and returns its item. `node` moves on to the next one in its list.
  Item take(std::uint32_t& node) {
    const Item item{nodes_[node].key, nodes_[node].value};
    const std::uint32_t next = std::exchange(nodes_[node].next, free_);
    free_ = std::exchange(node, next);
    --waiting_;
    return item;
  }

  int width_bits_ = 0;
  Length open_ = 0;
  Heap heap_;
  std::size_t waiting_ = 0;
  std::vector<Node> nodes_{Node{}};
  std::uint32_t free_ = end;
  // By bucket, modulo their count.
  std::array<std::uint32_t, bucket_count> first_{};
  std::array<std::uint64_t, bucket_count / 64> occupied_{};
};

}  // namespace ffddb
