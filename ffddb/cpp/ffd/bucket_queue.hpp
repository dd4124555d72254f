// The priority queue of fixup (H_f), as buckets of nearly equal weight.
#pragma once

#include <array>
#include <bit>

#include "common/heap.hpp"

namespace ffddb::ffd {

class BucketQueue {
 public:
  // The items of the open bucket, and any lighter ones, in no order.
  std::vector<Heap::Item> lightest;

  void restart() { bucket_ = 0; }

  void push(const Heap::Item& item) {
    const std::size_t bucket = bucket_of(item.key);
    if (bucket <= bucket_) return lightest.push_back(item);
    buckets_[bucket].push_back(item);
    occupied_[bucket / 64] |= std::uint64_t{1} << bucket % 64;
  }

  // Moves the items of the next bucket that has any to `lightest`. Returns false if there is none.
  bool open_next() {
    std::size_t word = bucket_ / 64;
    while (word < occupied_.size() && occupied_[word] == 0) ++word;
    if (word == occupied_.size()) return false;
    bucket_ = word * 64 + static_cast<std::size_t>(std::countr_zero(occupied_[word]));
    occupied_[word] &= occupied_[word] - 1;
    move_all(buckets_[bucket_], lightest);
    if (buckets_[bucket_].capacity() > most_kept) buckets_[bucket_].shrink_to_fit();
    return true;
  }

 private:
  // The weights in a bucket have the same leading bits, so they differ by less than one percent.
  static constexpr int kept_bits = 7;
  static constexpr std::size_t bucket_count = 64 << kept_bits;

  // An empty bucket keeps the memory for this many items.
  static constexpr std::size_t most_kept = 512;

  static std::size_t bucket_of(Length weight) {
    const auto dropped_bits = static_cast<std::size_t>(std::bit_width(weight >> (kept_bits + 1)));
    return (dropped_bits << kept_bits) + (weight >> dropped_bits);
  }

  std::size_t bucket_ = 0;
  std::array<std::vector<Heap::Item>, bucket_count> buckets_;
  std::array<std::uint64_t, bucket_count / 64> occupied_{};
};

}  // namespace ffddb::ffd
