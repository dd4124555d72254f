#include "common/columns.hpp"

#include <bit>
#include <cstring>

namespace ffddb {
namespace {

static_assert(std::endian::native == std::endian::little, "pages are copied with no byte swapping");

using Count = std::uint32_t;
constexpr std::size_t header_bytes = 1 + sizeof(Count);

// Calls the function with a zero of the unsigned type that has `width` bytes.
template <class Function>
void with_width(std::size_t width, Function&& function) {
  switch (width) {
    case 1:
      return function(std::uint8_t{});
    case 2:
      return function(std::uint16_t{});
    case 4:
      return function(std::uint32_t{});
    case 8:
      return function(std::uint64_t{});
    default:
      throw Damaged("a column has an unknown width");
  }
}

std::size_t narrowest_width(const Column& column) {
  std::uint64_t all_bits = 1;
  for (const std::uint64_t value : column) all_bits |= value;
  return std::bit_ceil((static_cast<std::size_t>(std::bit_width(all_bits)) + 7) / 8);
}

}  // namespace

std::string pack(std::span<const Column> columns) {
  std::string bytes;
  for (const Column& column : columns) {
    const std::size_t width = narrowest_width(column);
    const auto count = static_cast<Count>(column.size());
    const std::size_t start = bytes.size();
    bytes.resize(start + header_bytes + width * count);
    char* next = bytes.data() + start;
    *next = static_cast<char>(width);
    std::memcpy(next + 1, &count, sizeof count);
    with_width(width, [&, values = next + header_bytes]<class Narrow>(Narrow) mutable {
      for (const std::uint64_t value : column) {
        const auto narrow = static_cast<Narrow>(value);
        std::memcpy(values, &narrow, sizeof narrow);
        values += sizeof narrow;
      }
    });
  }
  return bytes;
}

void unpack(std::string_view bytes, std::span<Column> columns) {
  for (Column& column : columns) {
    check_invariant(bytes.size() >= header_bytes, "a page ends before its last column");
    const std::size_t width = static_cast<unsigned char>(bytes[0]);
    Count count = 0;
    std::memcpy(&count, bytes.data() + 1, sizeof count);
    bytes.remove_prefix(header_bytes);
    check_invariant(width * count <= bytes.size(), "a column does not fit its page");
    with_width(width, [&, values = bytes.data()]<class Narrow>(Narrow narrow) mutable {
      column.resize(count);
      for (std::uint64_t& value : column) {
        std::memcpy(&narrow, values, sizeof narrow);
        value = narrow;
        values += sizeof narrow;
      }
    });
    bytes.remove_prefix(width * count);
  }
  check_invariant(bytes.empty(), "a page goes on after its last column");
}

}  // namespace ffddb
