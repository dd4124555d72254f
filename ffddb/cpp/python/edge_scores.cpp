// The Python function that compares the edge scores of two steps.
#include <limits>

#include "python/conversions.hpp"

namespace ffddb::python {
namespace {

using Keys = Input<std::int64_t>;

// Both columns of keys ascend, so one pass merges them. A missing key has the score 0.
nb::tuple changed_scores(const Keys& former_keys, const Input<double>& former_scores,
                         const Keys& keys, const Input<double>& scores) {
  if (former_keys.size() != former_scores.size() || keys.size() != scores.size()) {
    throw std::invalid_argument("the keys and their scores differ in number");
  }
  const auto key_at = [](std::span<const std::int64_t> column, std::size_t index) {
    return index < column.size() ? column[index] : std::numeric_limits<std::int64_t>::max();
  };
  const std::span before = view(former_keys);
  const std::span after = view(keys);
  std::vector<std::int64_t> changed_keys;
  std::vector<double> changed;
  for (std::size_t former = 0, next = 0; former < before.size() || next < after.size();) {
    const std::int64_t key = std::min(key_at(before, former), key_at(after, next));
    const bool was_listed = former < before.size() && before[former] == key;
    const bool is_listed = next < after.size() && after[next] == key;
    const double former_score = was_listed ? former_scores.data()[former++] : 0;
    const double score = is_listed ? scores.data()[next++] : 0;
    if (score == former_score) continue;
    changed_keys.push_back(key);
    changed.push_back(score);
  }
  return nb::make_tuple(array_viewing<std::int64_t>(std::move(changed_keys)),
                        array_viewing<double>(std::move(changed)));
}

}  // namespace

void bind_edge_scores(nb::module_& module) { module.def("changed_scores", changed_scores); }

}  // namespace ffddb::python
