// The heap of fixup (H_f), cut into bands of nearly equal weight.
//
// Only the lightest band is kept in order, which keeps that heap small. And a whole band becomes
// known at once, so its pairs can be fetched from memory together.
#pragma once

#include <array>
#include <bit>
#include <utility>

#include "common/heap.hpp"

namespace ffddb::ffd {

class Agenda {
 public:
  // The items of the present band, and any lighter ones.
  Heap near;

  void restart() { band_ = 0; }

  void push(Length weight, std::uint32_t value) {
    const std::size_t band = band_of(weight);
    if (band <= band_) return near.push(weight, value);
    waiting_.push_back({weight, value, first_[band]});
    first_[band] = static_cast<std::uint32_t>(waiting_.size());
    occupied_[band / 64] |= std::uint64_t{1} << band % 64;
  }

  // Moves on to the next band that has items, and hands those over. False if there is none.
  bool take_band(std::vector<Heap::Item>& items) {
    std::size_t word = band_ / 64;
    while (word < occupied_.size() && occupied_[word] == 0) ++word;
    if (word == occupied_.size()) {
      waiting_.clear();
      return false;
    }
    band_ = word * 64 + static_cast<std::size_t>(std::countr_zero(occupied_[word]));
    occupied_[word] &= occupied_[word] - 1;
    items.clear();
    for (std::uint32_t next = std::exchange(first_[band_], 0); next != 0;) {
      const Waiting& item = waiting_[next - 1];
      items.push_back({item.weight, item.value});
      next = item.next;
    }
    return true;
  }

 private:
  // A band is the weights that agree in their leading bits, so it spans under one percent.
  static constexpr int kept_bits = 7;
  static constexpr std::size_t bands = 64 << kept_bits;

  // Linked by position, counting from 1.
  struct Waiting {
    Length weight;
    std::uint32_t value;
    std::uint32_t next;
  };

  static std::size_t band_of(Length weight) {
    const auto dropped_bits = static_cast<std::size_t>(std::bit_width(weight >> (kept_bits + 1)));
    return (dropped_bits << kept_bits) + (weight >> dropped_bits);
  }

  std::size_t band_ = 0;
  std::vector<Waiting> waiting_;
  std::array<std::uint32_t, bands> first_{};
  std::array<std::uint64_t, bands / 64> occupied_{};
};

}  // namespace ffddb::ffd
