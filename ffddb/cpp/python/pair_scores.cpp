// The Python classes PairScores and WidePairScores.
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>

#include "common/components.hpp"
#include "pairs/scores.hpp"
#include "python/conversions.hpp"

namespace ffddb::python {
namespace {

using pairs::Flow;
using pairs::Sums;

// The source weights, the target weights and the terminals.
using SelectionColumns = std::tuple<Input<double>, Input<double>, Input<std::uint8_t>>;

pairs::Selection selection_of(const SelectionColumns& columns) {
  const auto copy = [](const auto& array) {
    return std::vector(array.data(), array.data() + array.size());
  };
  return {copy(std::get<0>(columns)), copy(std::get<1>(columns)), copy(std::get<2>(columns))};
}

std::optional<pairs::Selection> selection_of(const std::optional<SelectionColumns>& columns) {
  return columns ? std::optional(selection_of(*columns)) : std::nullopt;
}

template <class Distance>
struct Methods {
  using Scores = pairs::Scores<Distance>;

  static std::optional<Distance> cutoff_of(const std::optional<Words>& words) {
    if (!words) return std::nullopt;
    const std::span<const Distance> values = view_as<Distance>(*words);
    if (values.size() != 1) throw std::invalid_argument("the cutoff is not one length");
    return values.front();
  }

  static std::unique_ptr<Scores> make(std::size_t slots, const Vertices& tails,
                                      const Vertices& heads, const Words& lengths, bool directed,
                                      const SelectionColumns& selection,
                                      const std::optional<Words>& cutoff, unsigned threads,
                                      nb::handle progress) {
    return std::make_unique<Scores>(slots, view<Distance>(tails, heads, lengths), directed,
                                    selection_of(selection), cutoff_of(cutoff),
                                    make_pool(threads, progress));
  }

  static double apply(Scores& scores, std::size_t slots, const Vertices& tails,
                      const Vertices& heads, const Words& lengths,
                      const std::optional<SelectionColumns>& selection) {
    return scores.apply(slots, view<Distance>(tails, heads, lengths), selection_of(selection));
  }

  static void edit(Scores& scores, std::size_t slots, const Vertices& tails, const Vertices& heads,
                   const Words& lengths, const std::optional<SelectionColumns>& selection) {
    scores.edit(slots, view<Distance>(tails, heads, lengths), selection_of(selection));
  }

  static void rescale(Scores& scores, Length factor, const std::optional<Words>& cutoff) {
    scores.rescale(factor, cutoff_of(cutoff));
  }

  static nb::tuple vertex_scores(const Scores& scores) {
    const auto column = [&](Flow Sums::OfVertex::* sum) {
      return column_of<double>(scores.sums().vertices, [&](const Sums::OfVertex& sums) {
        return scores.weights().as_score(sums.*sum);
      });
    };
    return nb::make_tuple(column(&Sums::OfVertex::betweenness), column(&Sums::OfVertex::reaches),
                          column(&Sums::OfVertex::reached_by));
  }

  static nb::tuple edge_scores(const Scores& scores) {
    if (scores.sums().edges.empty()) throw std::invalid_argument("edge scores are not kept");
    ScoredArcs arcs(scores.graph().edge_count());
    scores.graph().for_each_edge([&](Vertex tail, Vertex head, ArcId id) {
      const double score = scores.weights().as_score(scores.sums().edges[id]);
      if (score != 0) arcs.add(tail, head, score);
    });
    return std::move(arcs).to_python();
  }

  static nb::tuple save(const Scores& scores) {
    const Sums& sums = scores.sums();
    nb::object edge_words = nb::none();
    if (!sums.edges.empty()) {
      std::vector<Flow> edges;
      edges.reserve(scores.graph().edge_count());
      scores.graph().for_each_edge(
          [&](Vertex, Vertex, ArcId id) { edges.push_back(sums.edges[id]); });
      edge_words = array_viewing<std::int64_t>(std::move(edges));
    }
    return nb::make_tuple(array_viewing<std::int64_t>(sums.vertices), edge_words,
                          scores.weights().fraction_bits(), scores.searches_since_computed());
  }

  static void restore(Scores& scores, const Words& vertices, const std::optional<Words>& edges,
                      int fraction_bits, std::size_t searches) {
    scores.restore(view_as<Sums::OfVertex>(vertices),
                   edges ? std::optional(view_as<Flow>(*edges)) : std::nullopt, fraction_bits,
                   searches);
  }

  static nb::tuple arcs(const Scores& scores) {
    const BasicCsrGraph<Distance>& graph = scores.graph().forward();
    std::vector<Vertex> tails;
    for (Vertex tail = 0; tail < graph.slots(); ++tail) tails.resize(graph.starts[tail + 1], tail);
    return nb::make_tuple(array_viewing<std::int32_t>(std::move(tails)),
                          array_viewing<std::int32_t>(graph.heads),
                          array_viewing<std::int64_t>(graph.lengths));
  }

  static nb::tuple dag(Scores& scores, Vertex source) {
    check_vertex(source, scores.graph().slots());
    BasicSearch<Distance> search;
    without_gil([&] {
      search.run(scores.graph().forward(), source, {.terminals = scores.weights().terminals()});
    });
    return dag_to_python(search.distances(), search.dag().arcs);
  }

  static nb::object reached(Scores& scores, Vertex source, bool backward) {
    check_vertex(source, scores.graph().slots());
    return array_viewing<std::int32_t>(
        without_gil([&] { return scores.reached(source, backward); }));
  }

  static nb::object components(const Scores& scores) {
    return array_viewing<std::int32_t>(without_gil([&] {
      return strong_components(scores.graph().forward().starts, scores.graph().forward().heads,
                               scores.weights().terminals());
    }));
  }

  static nb::tuple statistics(Scores& scores) {
    const pairs::Statistics found = without_gil([&] { return scores.statistics(); });
    return nb::make_tuple(found.nu_star, std::ranges::count(found.arcs_on_paths, 1));
  }

  static nb::object arcs_on_paths(Scores& scores) {
    return array_viewing<bool>(without_gil([&] { return scores.statistics().arcs_on_paths; }));
  }

  static void bind(nb::module_& module, const char* name) {
    nb::class_<Scores>(module, name)
        .def_static("make", make, WithoutGil())
        .def("compute", &Scores::compute, WithoutGil())
        .def("apply", apply, WithoutGil())
        .def("edit", edit, WithoutGil())
        .def("rescale", rescale, WithoutGil())
        .def("scores", vertex_scores)
        .def("edge_scores", edge_scores)
        .def("save", save)
        .def("restore", restore, WithoutGil())
        .def("arcs", arcs)
        .def("dag", dag)
        .def("reached", reached)
        .def("components", components)
        .def("statistics", statistics)
        .def("arcs_on_paths", arcs_on_paths)
        .def("memory_bytes", &Scores::memory_bytes);
  }
};

}  // namespace

void bind_pair_scores(nb::module_& module) {
  Methods<Length>::bind(module, "PairScores");
  Methods<WideLength>::bind(module, "WidePairScores");
}

}  // namespace ffddb::python
