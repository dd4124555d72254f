// The arcs at one vertex, and the scan that most of a repair consists of.
#pragma once

#include <memory>

#include "common/sift.hpp"
#include "common/snapshot.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace ffddb::rows {

// In order of their other end, as columns in one allocation.
class Neighbours {
 public:
  static constexpr std::size_t bytes_per_arc = sizeof(Length) + sizeof(Vertex) + sizeof(ArcId);

  Neighbours() = default;
  Neighbours(const Snapshot& graph, Vertex vertex);

  std::uint32_t size() const { return size_; }
  const Length* lengths() const { return reinterpret_cast<const Length*>(memory_.get()); }
  const Vertex* vertices() const { return reinterpret_cast<const Vertex*>(lengths() + size_); }
  const ArcId* ids() const { return vertices() + size_; }

  // The size, if the vertex is not a neighbour.
  std::uint32_t find(Vertex vertex) const;

  void set_length(std::uint32_t index, Length length) {
    reinterpret_cast<Length*>(memory_.get())[index] = length;
  }

  // Calls `visit(neighbour, index)`, with the index as a function, in ascending order, for the
  // neighbours at the wanted distance. It may read up to 63 distances past the last vertex, where a
  // row has its cells.
  template <class Distance, class Visit>
  void for_each_at(const Distance* distances, Length wanted, Visit&& visit) const {
#ifdef __SSE2__
    if constexpr (sizeof(Distance) == 2) {
      if (stretch_count_ != 0 && wanted <= 0xFFFF) {
        return for_each_in_stretches(distances, static_cast<short>(wanted), visit);
      }
    }
#endif
    const Vertex* const others = vertices();
    sift(
        size_, [=](std::size_t index) { return distances[others[index]] == wanted; },
        [&](std::size_t index) { visit(others[index], [=] { return index; }); });
  }

 private:
  // The neighbours among 64 consecutive vertices. Where they crowd together, as at a hub,
  // comparing all 64 distances at once beats looking each one up.
  struct Stretch {
    std::uint64_t members;
    Vertex first_vertex;
    std::uint32_t first_index;
  };

  static std::vector<Stretch> crowded_stretches(std::span<const Vertex> vertices);

  std::span<const Stretch> stretches() const {
    return {reinterpret_cast<const Stretch*>(ids() + size_), stretch_count_};
  }

#ifdef __SSE2__
  template <class Visit>
  void for_each_in_stretches(const std::uint16_t* distances, short wanted, Visit& visit) const {
    const __m128i pattern = _mm_set1_epi16(wanted);
    for (const Stretch& stretch : stretches()) {
      const auto* const lanes = reinterpret_cast<const __m128i*>(distances + stretch.first_vertex);
      std::uint64_t equal = 0;
      for (int part = 0; part < 4; ++part) {
        const __m128i low = _mm_cmpeq_epi16(_mm_loadu_si128(lanes + 2 * part), pattern);
        const __m128i high = _mm_cmpeq_epi16(_mm_loadu_si128(lanes + 2 * part + 1), pattern);
        equal |= static_cast<std::uint64_t>(_mm_movemask_epi8(_mm_packs_epi16(low, high)))
                 << 16 * part;
      }
      for (equal &= stretch.members; equal != 0; equal &= equal - 1) {
        const int place = std::countr_zero(equal);
        visit(stretch.first_vertex + static_cast<Vertex>(place), [&] {
          const std::uint64_t earlier = stretch.members & ((std::uint64_t{1} << place) - 1);
          return stretch.first_index + static_cast<std::size_t>(std::popcount(earlier));
        });
      }
    }
  }
#endif

  std::unique_ptr<std::byte[]> memory_;
  std::uint32_t size_ = 0;
  std::uint32_t stretch_count_ = 0;
};

}  // namespace ffddb::rows
