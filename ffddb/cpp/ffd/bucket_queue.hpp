// The priority queue of fixup (H_f), as buckets of nearly equal weight.
#pragma once

#include <array>
#include <bit>
#include <utility>

#include "common/heap.hpp"

namespace ffddb::ffd {

class BucketQueue {
 public:
  // The items of the open bucket, and any lighter ones, in no order.
  std::vector<Heap::Item> lightest;

  void restart() { bucket_ = 0; }

  void push(const Heap::Item& item) {
    const auto [weight, value] = item;
    const std::size_t bucket = bucket_of(weight);
    if (bucket <= bucket_) return lightest.push_back(item);
    nodes_.push_back({weight, value, first_[bucket]});
    first_[bucket] = static_cast<std::uint32_t>(nodes_.size());
    occupied_[bucket / 64] |= std::uint64_t{1} << bucket % 64;
  }

  // Moves the items of the next bucket that has any to `lightest`. Returns false if there is none.
  bool open_next() {
    std::size_t word = bucket_ / 64;
    while (word < occupied_.size() && occupied_[word] == 0) ++word;
    if (word == occupied_.size()) {
      nodes_.clear();
      return false;
    }
    bucket_ = word * 64 + static_cast<std::size_t>(std::countr_zero(occupied_[word]));
    occupied_[word] &= occupied_[word] - 1;
    for (std::uint32_t next = std::exchange(first_[bucket_], 0); next != 0;) {
      const Node& item = nodes_[next - 1];
      lightest.push_back({item.weight, item.value});
      next = item.next;
    }
    return true;
  }

 private:
  // The weights in a bucket have the same leading bits, so they differ by less than one percent.
  static constexpr int kept_bits = 7;
  static constexpr std::size_t bucket_count = 64 << kept_bits;

  // A node of a bucket's linked list. `next` is an index plus 1, or 0 at the end.
  struct Node {
    Length weight;
    std::uint32_t value;
    std::uint32_t next;
  };

  static std::size_t bucket_of(Length weight) {
    const auto dropped_bits = static_cast<std::size_t>(std::bit_width(weight >> (kept_bits + 1)));
    return (dropped_bits << kept_bits) + (weight >> dropped_bits);
  }

  std::size_t bucket_ = 0;
  std::vector<Node> nodes_;
  std::array<std::uint32_t, bucket_count> first_{};
  std::array<std::uint64_t, bucket_count / 64> occupied_{};
};

}  // namespace ffddb::ffd
