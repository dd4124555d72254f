// The arcs at one vertex, and the scan that most of a repair consists of.
#pragma once

#include <memory>

#include "common/csr_graph.hpp"
#include "common/for_each_if.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace ffddb::rows {

// The arcs are sorted by their other end, and stored as parallel arrays in one allocation.
class Neighbours {
 public:
  static constexpr std::size_t bytes_per_arc = sizeof(Length) + sizeof(Vertex) + sizeof(ArcId);

  Neighbours() = default;
  Neighbours(const CsrGraph& graph, Vertex vertex);

  std::uint32_t size() const { return size_; }
  const Length* lengths() const { return reinterpret_cast<const Length*>(memory_.get()); }
  const Vertex* vertices() const { return reinterpret_cast<const Vertex*>(lengths() + size_); }
  const ArcId* ids() const { return vertices() + size_; }

  // Returns the neighbour's index, or `size()` if the vertex is not a neighbour.
  std::uint32_t find(Vertex vertex) const;

  void set_length(std::uint32_t index, Length length) {
    reinterpret_cast<Length*>(memory_.get())[index] = length;
  }

  // Calls `visit(neighbour, index)` for the neighbours at the wanted distance, in ascending order.
  // `index` is a function, so that the index is computed only when needed. The scan may read up to
  // 63 distances past the last vertex, which is safe because a row's cells follow its distances.
  template <class Distance, class Visit>
  void for_each_at(const Distance* distances, Length wanted, Visit&& visit) const {
#ifdef __SSE2__
    if constexpr (sizeof(Distance) == 2) {
      if (block_count_ != 0 && wanted <= 0xFFFF) {
        return for_each_in_blocks(distances, static_cast<short>(wanted), visit);
      }
    }
#endif
    const Vertex* const others = vertices();
    for_each_if(
        size_, [=](std::size_t index) { return distances[others[index]] == wanted; },
        [&](std::size_t index) { visit(others[index], [=] { return index; }); });
  }

 private:
  // A bitmap of the neighbours among 64 consecutive vertices. Where they are dense, as at a hub,
  // comparing all 64 distances with SIMD is faster than looking up each neighbour's.
  struct Block {
    std::uint64_t members;
    Vertex first_vertex;
    std::uint32_t first_index;
  };

  static std::vector<Block> dense_blocks(std::span<const Vertex> vertices);

  std::span<const Block> blocks() const {
    return {reinterpret_cast<const Block*>(ids() + size_), block_count_};
  }

#ifdef __SSE2__
  template <class Visit>
  void for_each_in_blocks(const std::uint16_t* distances, short wanted, Visit& visit) const {
    const __m128i pattern = _mm_set1_epi16(wanted);
    for (const Block& block : blocks()) {
      const auto* const lanes = reinterpret_cast<const __m128i*>(distances + block.first_vertex);
      std::uint64_t equal = 0;
      for (int part = 0; part < 4; ++part) {
        const __m128i low = _mm_cmpeq_epi16(_mm_loadu_si128(lanes + 2 * part), pattern);
        const __m128i high = _mm_cmpeq_epi16(_mm_loadu_si128(lanes + 2 * part + 1), pattern);
        equal |= static_cast<std::uint64_t>(_mm_movemask_epi8(_mm_packs_epi16(low, high)))
                 << 16 * part;
      }
      for (equal &= block.members; equal != 0; equal &= equal - 1) {
        const int place = std::countr_zero(equal);
        visit(block.first_vertex + static_cast<Vertex>(place), [&] {
          const std::uint64_t earlier = block.members & ((std::uint64_t{1} << place) - 1);
          return block.first_index + static_cast<std::size_t>(std::popcount(earlier));
        });
      }
    }
  }
#endif

  std::unique_ptr<std::byte[]> memory_;
  std::uint32_t size_ = 0;
  std::uint32_t block_count_ = 0;
};

}  // namespace ffddb::rows
