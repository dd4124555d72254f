// The Python functions `closeness` and `closures`, which take a PairScores or a WidePairScores.
#include "analysis/closeness.hpp"
#include "analysis/closures.hpp"
#include "python/conversions.hpp"

namespace ffddb::python {
namespace {

std::vector<Vertex> checked(const Vertices& numbers, std::size_t slots) {
  std::vector<Vertex> vertices(numbers.data(), numbers.data() + numbers.size());
  for (const Vertex vertex : vertices) check_vertex(vertex, slots);
  return vertices;
}

template <class Distance>
nb::object closeness(pairs::Scores<Distance>& network, const Vertices& vertices,
                     const Vertices& targets, bool harmonic) {
  const std::size_t slots = network.graph().slots();
  return array_viewing<double>(without_gil([&] {
    return analysis::closeness(network, checked(vertices, slots), checked(targets, slots),
                               harmonic);
  }));
}

template <class Distance>
nb::tuple closures(pairs::Scores<Distance>& network, bool of_vertices) {
  using analysis::Loss;
  const std::vector<Loss> losses =
      without_gil([&] { return analysis::closures(network, of_vertices); });
  return nb::make_tuple(column_of<double>(losses, &Loss::pairs_cut),
                        column_of<double>(losses, &Loss::extra_distance),
                        column_of<double>(losses, &Loss::efficiency));
}

}  // namespace

void bind_analyses(nb::module_& module) {
  module.def("closeness", closeness<Length>).def("closeness", closeness<WideLength>);
  module.def("closures", closures<Length>).def("closures", closures<WideLength>);
}

}  // namespace ffddb::python
