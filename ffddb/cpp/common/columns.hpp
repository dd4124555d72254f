// Checkpoint pages: sequences of columns of unsigned integers, as docs/checkpoint.md describes.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "common/types.hpp"

namespace ffddb {

using Column = std::vector<std::uint64_t>;

struct Page {
  std::string section;
  std::string bytes;
};

inline constexpr std::size_t page_bytes = std::size_t{1} << 20;

std::string pack(std::span<const Column> columns);

// Throws Damaged unless the bytes are exactly this many columns.
void unpack(std::string_view bytes, std::span<Column> columns);

// Columns of equal length.
template <std::size_t width>
struct Table {
  std::array<Column, width> columns;

  std::size_t size() const { return columns[0].size(); }

  void add(const std::array<std::uint64_t, width>& row) {
    for (std::size_t column = 0; column < width; ++column) columns[column].push_back(row[column]);
  }

  std::array<std::uint64_t, width> operator[](std::size_t index) const {
    std::array<std::uint64_t, width> row;
    for (std::size_t column = 0; column < width; ++column) row[column] = columns[column][index];
    return row;
  }

  void read(std::string_view bytes) {
    unpack(bytes, columns);
    for (const Column& column : columns) {
      check_invariant(column.size() == size(), "the columns of a page differ in length");
    }
  }
};

// Checks that a checkpoint has all its sections, in the right order.
class SectionOrder {
 public:
  explicit SectionOrder(std::vector<std::string_view> names) : names_(std::move(names)) {}

  void enter(std::string_view section) {
    if (seen_ < names_.size() && section == names_[seen_]) ++seen_;
    check_invariant(seen_ != 0 && section == names_[seen_ - 1],
                    "a section is unknown or out of order");
  }

  void finish() const { check_invariant(seen_ == names_.size(), "a section is missing"); }

 private:
  std::vector<std::string_view> names_;
  std::size_t seen_ = 0;
};

}  // namespace ffddb
