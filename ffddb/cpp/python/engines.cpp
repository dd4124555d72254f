// The Python classes Engine, Ffd and RowCache, and their exceptions.
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "ffd/engine.hpp"
#include "ffd/estimate.hpp"
#include "python/conversions.hpp"
#include "rows/cache.hpp"

namespace ffddb::python {
namespace {

rows::Sources sources_of(const std::optional<Vertices>& sources) {
  return sources ? rows::Sources(view(*sources)) : std::nullopt;
}

nb::tuple scores(const Engine& engine) {
  const Totals& totals = engine.totals();
  std::array<std::vector<double>, 3> columns;
  for (std::vector<double>& column : columns) column.resize(totals.slots());
  for (Vertex vertex = 0; vertex < totals.slots(); ++vertex) {
    const auto [betweenness, reaches, reached_by] = totals.vertex(vertex);
    columns[0][vertex] = totals.as_score(betweenness);
    columns[1][vertex] = static_cast<double>(reaches);
    columns[2][vertex] = static_cast<double>(reached_by);
  }
  return nb::make_tuple(array_viewing<double>(std::move(columns[0])),
                        array_viewing<double>(std::move(columns[1])),
                        array_viewing<double>(std::move(columns[2])));
}

nb::tuple arc_scores(Engine& engine) {
  ScoredArcs arcs(2 * engine.totals().slots());
  without_gil([&] {
    const Totals& totals = engine.totals();
    engine.for_each_scored_arc([&](Vertex tail, Vertex head, Sum betweenness) {
      arcs.add(tail, head, totals.as_score(betweenness));
    });
  });
  return std::move(arcs).to_python();
}

// None if the engine does not hold the pair, and -1 if there is no path.
std::optional<std::int64_t> distance(Engine& engine, Vertex source, Vertex target) {
  check_vertex(std::max(source, target), engine.totals().slots());
  const std::optional<Length> length = engine.distance(source, target);
  if (!length) return std::nullopt;
  return *length == unreachable ? -1 : static_cast<std::int64_t>(*length);
}

nb::tuple dag(ffd::Ffd& engine, Vertex source) {
  check_vertex(source, engine.totals().slots());
  const ffd::ShortestPaths paths = without_gil([&] { return engine.shortest_paths(source); });
  return dag_to_python<Length>(paths.distances, paths.arcs);
}

nb::list save(ffd::Ffd& engine, std::size_t first) {
  nb::list pages;
  for (const auto& [section, bytes] : without_gil([&] { return engine.save(first); })) {
    pages.append(nb::make_tuple(section, nb::bytes(bytes.data(), bytes.size())));
  }
  return pages;
}

void restore(ffd::Ffd& engine, const std::string& section, const std::vector<nb::bytes>& pages) {
  std::vector<std::string_view> views;
  for (const nb::bytes& page : pages) views.emplace_back(page.c_str(), page.size());
  without_gil([&] { engine.restore(section, views); });
}

nb::tuple pair_contents(const ffd::Ffd& engine, Vertex source, Vertex target) {
  check_vertex(std::max(source, target), engine.totals().slots());
  const ffd::PairContents contents = engine.contents(source, target);
  nb::list triples;
  for (const auto& [first, last, weight] : contents.triples) {
    triples.append(nb::make_tuple(nb::make_tuple(first.vertex, first.length, first.level),
                                  nb::make_tuple(last.vertex, last.length, last.level), weight));
  }
  return nb::make_tuple(contents.entries, triples);
}

void bind_failures(nb::module_& module) {
  nb::exception<Damaged>(module, "DamagedError");
  nb::exception<rows::OverBudget>(module, "OverBudgetError");
  nb::exception<ffd::TooCostly>(module, "TooCostlyError");
  const nb::object too_large = nb::exception<ffd::TooLarge>(module, "TooLargeError");
  nb::register_exception_translator(
      [](const std::exception_ptr& failure, void* type) {
        try {
          std::rethrow_exception(failure);
        } catch (const ffd::TooLarge& error) {
          const nb::tuple size = nb::make_tuple(error.size.triples, error.size.bytes);
          PyErr_SetObject(static_cast<PyObject*>(type), size.ptr());
        }
      },
      too_large.ptr());
}

void bind_engine(nb::module_& module) {
  nb::class_<Engine>(module, "Engine")
      .def("rescale", &Engine::rescale, WithoutGil())
      .def("scores", scores)
      .def("arc_scores", arc_scores)
      .def("distance", distance)
      .def("memory_bytes", &Engine::memory_bytes);
}

void bind_ffd(nb::module_& module) {
  using ffd::Ffd;
  nb::class_<ffd::Limits>(module, "Limits").def(nb::init<std::size_t, std::size_t>());
  module.def(
      "estimate_triples",
      [](std::size_t slots, const Vertices& tails, const Vertices& heads, const Words& lengths) {
        ThreadPool pool(1, {});
        const CsrGraph graph = CsrGraph::from_arcs(slots, view(tails, heads, lengths));
        return ffd::estimate_size(prune_arcs(graph, pool), graph.size(), {}, pool).triples;
      },
      WithoutGil());
  nb::class_<Ffd, Engine>(module, "Ffd")
      .def_static(
          "make",
          [](std::size_t slots, const Vertices& tails, const Vertices& heads, const Words& lengths,
             std::optional<std::size_t> resume_at, ffd::Limits limits, unsigned threads,
             nb::handle progress) {
            const ArcColumns arcs = view(tails, heads, lengths);
            auto pool = make_pool(threads, progress);
            return resume_at ? Ffd::resume(slots, arcs, *resume_at, limits, std::move(pool))
                             : Ffd::build(slots, arcs, limits, std::move(pool));
          },
          WithoutGil())
      .def(
          "apply",
          [](Ffd& engine, std::size_t slots, const Vertices& tails, const Vertices& heads,
             const Words& lengths, bool reset, std::optional<ffd::Limits> limits) {
            engine.apply(slots, view(tails, heads, lengths), reset, limits);
          },
          WithoutGil())
      .def("watch_for_near_ties", &Ffd::watch_for_near_ties, WithoutGil())
      .def("found_near_tie", &Ffd::found_near_tie)
      .def("dag", dag)
      .def("save", save)
      .def("restore", restore)
      .def("finish_restoring", &Ffd::finish_restoring, WithoutGil())
      .def("pair", pair_contents)
      .def("statistics", [](Ffd& engine) {
        const ffd::Statistics found = without_gil([&] { return engine.statistics(); });
        return nb::make_tuple(found.nu_star, found.m_star, found.triples_by_level,
                              found.historical_entries, found.triples_touched);
      });
}

void bind_row_cache(nb::module_& module) {
  using rows::Cache;
  nb::class_<Cache, Engine>(module, "RowCache")
      .def_static(
          "make",
          [](std::size_t slots, const Vertices& tails, const Vertices& heads, const Words& lengths,
             bool directed, const std::optional<Vertices>& sources, bool with_arcs,
             std::size_t budget, unsigned threads, nb::handle progress) {
            return std::make_unique<Cache>(slots, view(tails, heads, lengths), directed,
                                           sources_of(sources), with_arcs, budget,
                                           make_pool(threads, progress));
          },
          WithoutGil())
      .def(
          "apply",
          [](Cache& cache, std::size_t slots, const Vertices& tails, const Vertices& heads,
             const Words& lengths, const std::optional<Vertices>& sources) {
            cache.apply(slots, view(tails, heads, lengths), sources_of(sources));
          },
          WithoutGil())
      .def("row_count", &Cache::row_count);
}

}  // namespace

void bind_engines(nb::module_& module) {
  bind_failures(module);
  bind_engine(module);
  bind_ffd(module);
  bind_row_cache(module);
}

}  // namespace ffddb::python
