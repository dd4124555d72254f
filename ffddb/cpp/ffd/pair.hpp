// What FFD holds for one pair (x, y): one cache line, and blocks in the arena for what overflows.
// Zeroed memory is a pair with no path.
#pragma once

#include "ffd/arena.hpp"
#include "ffd/levels.hpp"
#include "scoring/totals.hpp"

namespace ffddb::ffd {

// The tuple (xa, by), and the step that made the oldest of its paths. There is no count: the paths
// are those of the interior entry (a, b). An arc's own tuple has it as both first and last.
class Tuple {
 public:
  Tuple() = default;
  Tuple(ArcId first, ArcId last, Stamp oldest)
      : bits_(first | std::uint64_t{last} << 24 | std::uint64_t{oldest} << 48) {}

  bool none() const { return bits_ == 0; }
  bool is_arc() const { return first() == last(); }
  ArcId first() const { return bits_ & 0xFFFFFF; }
  ArcId last() const { return bits_ >> 24 & 0xFFFFFF; }
  Stamp oldest() const { return static_cast<Stamp>(bits_ >> 48); }
  bool same_arcs(Tuple other) const { return (bits_ ^ other.bits_) << 16 == 0; }
  Tuple with_oldest(Stamp oldest) const { return {first(), last(), oldest}; }

 private:
  std::uint64_t bits_ = 0;
};

struct Triple {
  Length weight;
  Tuple tuple;
};
static_assert(sizeof(Triple) == unit_bytes);

// A member of L* or R*: an arc that extends an entry's paths into paths of a longer entry, with
// that entry's horizon. The level of a member (L*_i, LC*_i) follows from the stamps.
class Extension {
 public:
  Extension() = default;
  Extension(ArcId arc, Horizon horizon) : bits_(arc | std::uint32_t{horizon} << 24) {}

  ArcId arc() const { return bits_ & 0xFFFFFF; }
  Horizon horizon() const { return static_cast<Horizon>(bits_ >> 24); }

 private:
  friend class Extensions;
  std::uint32_t bits_ = 0;
};

// L* or R* of one entry, in no order. Most have at most two members, which need no block.
class Extensions {
 public:
  std::span<Extension> items(const Arena& arena) {
    if (spilled()) return {arena.at<Extension>(block()), spilled_count()};
    return {local_.data(), std::size_t{local_[0].bits_ != 0} + (local_[1].bits_ != 0)};
  }
  std::span<const Extension> items(const Arena& arena) const {
    return const_cast<Extensions*>(this)->items(arena);
  }

  Extension* find(ArcId arc, const Arena& arena) {
    for (Extension& extension : items(arena)) {
      if (extension.arc() == arc) return &extension;
    }
    return nullptr;
  }

  void add(Extension extension, Allocator& allocator) {
    if (local_[1].bits_ == 0) {
      local_[local_[0].bits_ != 0] = extension;
      return;
    }
    if (!spilled()) {
      const Block first_block = allocator.allocate(0);
      std::ranges::copy(local_, allocator.arena().at<Extension>(first_block));
      spill(first_block, 0, 2);
    }
    const std::size_t count = spilled_count();
    check_invariant(count < most_vertices, "an entry has more extensions than there are vertices");
    if (count * sizeof(Extension) == units_of(size()) * unit_bytes) {
      const SizeClass larger = size() + 1U;
      spill(allocator.reallocate(block(), size(), larger, count * sizeof(Extension)), larger,
            count);
    }
    allocator.arena().at<Extension>(block())[count] = extension;
    ++local_[0].bits_;
  }

  // The last member takes the place of the removed one.
  void remove(Extension& extension, Allocator& allocator) {
    const std::span<Extension> all = items(allocator.arena());
    extension = all.back();
    if (!spilled()) {
      all.back() = {};
    } else if (all.size() > 3) {
      --local_[0].bits_;
    } else {
      const std::array kept{all[0], all[1]};
      clear(allocator);
      local_ = kept;
    }
  }

  void clear(Allocator& allocator) {
    if (spilled()) allocator.release(block(), size());
    local_ = {};
  }

  void prefetch_items(const Arena& arena) const {
    if (spilled()) prefetch(arena.at<Extension>(block()));
  }

 private:
  // When the members have spilled into a block, `local_[0]` holds this mark, the size class and the
  // count, and `local_[1]` holds the block.
  static constexpr Horizon spill_mark = 0xFE;

  bool spilled() const { return local_[0].horizon() == spill_mark; }
  Block block() const { return local_[1].bits_; }
  SizeClass size() const { return static_cast<SizeClass>(local_[0].bits_ >> 16); }
  std::size_t spilled_count() const { return local_[0].bits_ & 0xFFFF; }

  void spill(Block block, SizeClass size, std::size_t count) {
    local_[0] = {static_cast<std::uint32_t>(std::size_t{size} << 16 | count), spill_mark};
    local_[1].bits_ = block;
  }

  std::array<Extension, 2> local_{};
};

// Triples in no order.
class Triples {
 public:
  static constexpr std::size_t most = (std::size_t{1} << 26) - 1;

  std::size_t count() const { return count_; }

  std::span<Triple> items(const Arena& arena) const {
    return {count_ == 0 ? nullptr : arena.at<Triple>(block_), count_};
  }

  // Call only while the array is empty, and only if that many triples will be added.
  void reserve(std::size_t count, Allocator& allocator) {
    if (count > most) throw std::bad_alloc();
    set_size(size_class_for(count));
    block_ = allocator.allocate(size());
  }

  void add(const Triple& triple, Allocator& allocator) {
    if (block_ == 0) {
      reserve(1, allocator);
    } else if (count_ == units_of(size())) {
      resize(size() + 1U, allocator);
    }
    if (count_ == most) throw std::bad_alloc();
    allocator.arena().at<Triple>(block_)[count_++] = triple;
  }

  // The last triple takes the place of the removed one.
  void remove(Triple& triple, Allocator& allocator) {
    triple = allocator.arena().at<Triple>(block_)[--count_];
    if (count_ == 0) {
      allocator.release(block_, size());
      *this = {};
    } else if (count() * 4 < units_of(size())) {
      resize(size_class_for(count() * 2), allocator);
    }
  }

 private:
  SizeClass size() const { return size_; }
  void set_size(SizeClass size) { size_ = size & 63U; }

  void resize(SizeClass new_size, Allocator& allocator) {
    block_ = allocator.reallocate(block_, size(), new_size, count() * sizeof(Triple));
    set_size(new_size);
  }

  Block block_ = 0;
  std::uint32_t count_ : 26 = 0;
  std::uint32_t size_ : 6 = 0;
};

enum Side : std::uint8_t { left, right };
constexpr Side opposite(Side side) { return side == left ? right : left; }

// An element of DL(x, y). It selects the paths of its weight that its horizon reaches.
struct Entry {
  Length weight;
  std::array<Extensions, 2> extensions;  // L* and R*, by side.
  Block older;                           // The next heavier, historical entry of the pair.
  Stamp oldest;
  Horizon horizon;

  bool tied : 1;  // It may select more than one triple.

  // These matter only in the entry that is stored in a Pair.
  bool exists : 1;
  bool pending : 1;  // It waits for cleanup to review it, or for fixup to settle it.
  // The arc (x, y) is heavier than the lightest triple and no entry selects it. Its triple is then
  // not stored, but derived from the table of arcs. In a dense graph that saves most of the
  // triples' memory.
  bool implicit_arc : 1;

  void prefetch_extensions(const Arena& arena) const {
    for (const Extensions& side : extensions) side.prefetch_items(arena);
  }
};
inline constexpr SizeClass entry_size = size_class_for(sizeof(Entry) / unit_bytes);

// P(x, y) is a priority queue that keeps only its top in order. The others are searched only when
// the pair loses its distance or a triple is removed, and on a short array a scan is faster than a
// tree.
struct alignas(cache_line) Pair {
  // The current entry. Its weight is that of the lightest triple even while it does not exist.
  Entry entry;
  Tuple lightest;
  Triples others;
  PathCount paths;
  Dependency dependency;
};
static_assert(sizeof(Pair) == cache_line);

// (x, y) in 32 bits.
struct PairId {
  std::uint16_t source;
  std::uint16_t target;

  static PairId of(Vertex source, Vertex target) {
    return {static_cast<std::uint16_t>(source), static_cast<std::uint16_t>(target)};
  }
};

}  // namespace ffddb::ffd
