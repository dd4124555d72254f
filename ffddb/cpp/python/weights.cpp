// The Python functions that convert whole columns of weights.
#include <algorithm>

#include "python/conversions.hpp"
#include "weights/meant.hpp"

namespace ffddb::python {
namespace {

// The results of `convert`, as 64-bit words.
template <class Convert>
nb::object converted(const Input<double>& floats, Convert&& convert) {
  std::vector<decltype(convert(0.0))> results(floats.size());
  without_gil([&] { std::ranges::transform(view(floats), results.begin(), convert); });
  return array_viewing<std::int64_t>(std::move(results));
}

}  // namespace

void bind_weights(nb::module_& module) {
  module.def("meant_numbers",
             [](const Input<double>& floats) { return converted(floats, weights::meant); });
  module.def("wide_lengths", [](const Input<double>& floats, bool reciprocal, int exponent) {
    return converted(
        floats, [=](double weight) { return weights::wide_length(weight, reciprocal, exponent); });
  });
}

}  // namespace ffddb::python
