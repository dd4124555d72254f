// Sorts items by a vertex number, in linear time.
#pragma once

#include <functional>
#include <numeric>

#include "common/types.hpp"

namespace ffddb {

// Items with the same vertex keep their order.
template <class Item, class VertexOf>
void counting_sort(std::vector<Item>& items, VertexOf vertex_of, std::size_t slots) {
  std::vector<std::size_t> starts(slots + 1);
  for (const Item& item : items) ++starts[std::invoke(vertex_of, item) + std::size_t{1}];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Item> sorted(items.size());
  for (const Item& item : items) sorted[starts[std::invoke(vertex_of, item)]++] = item;
  items.swap(sorted);
}

}  // namespace ffddb
