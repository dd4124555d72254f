// The module ffddb._core. It converts values, releases the GIL, and holds no logic of its own.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "ffd/engine.hpp"
#include "ffd/estimate.hpp"
#include "rows/engine.hpp"

namespace nb = nanobind;

namespace ffddb {
namespace {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class Value>
using Input = nb::ndarray<const Value, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Vertices = Input<std::int32_t>;
using Lengths = Input<std::int64_t>;

template <class Value>
std::span<const Value> view(const Input<Value>& array) {
  return {array.data(), array.size()};
}

rows::Sources view(const std::optional<Vertices>& sources) {
  return sources ? rows::Sources(view(*sources)) : std::nullopt;
}

ArcColumns view(const Vertices& tails, const Vertices& heads, const Lengths& lengths) {
  return {view(tails), view(heads), view(lengths)};
}

// A NumPy array of `value(index)`.
template <class Value, class Function>
nb::object array_of(std::size_t size, Function&& value) {
  std::unique_ptr<Value[]> values(new Value[size]);
  for (std::size_t index = 0; index < size; ++index) {
    values[index] = static_cast<Value>(value(static_cast<Vertex>(index)));
  }
  const nb::capsule owner(values.get(),
                          [](void* data) noexcept { delete[] static_cast<Value*>(data); });
  return nb::ndarray<nb::numpy, Value, nb::ndim<1>>(values.release(), {size}, owner).cast();
}

template <class Value, class Item, class Member>
nb::object column_of(const std::vector<Item>& items, Member member) {
  return array_of<Value>(items.size(),
                         [&](std::size_t index) { return std::invoke(member, items[index]); });
}

template <class Function>
auto without_gil(Function&& function) {
  const nb::gil_scoped_release release;
  return function();
}

// Makes a thread pool that checks for Ctrl-C and reports progress. The callback is only borrowed,
// since the engine may be destroyed without the GIL; the caller keeps it alive.
std::unique_ptr<ThreadPool> make_pool(unsigned threads, nb::handle progress) {
  return std::make_unique<ThreadPool>(
      threads, [progress](const char* task, std::size_t done, std::size_t total) {
        const nb::gil_scoped_acquire acquire;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        if (task != nullptr) progress(task, done, total);
      });
}

void check_vertex(const Engine& engine, Vertex vertex) {
  if (vertex >= engine.totals().slots()) throw std::out_of_range("no such vertex");
}

nb::tuple scores(const Engine& engine) {
  const Totals& totals = engine.totals();
  std::vector<PartialTotals::Counts> counts(totals.slots());
  for (Vertex vertex = 0; vertex < counts.size(); ++vertex) counts[vertex] = totals.vertex(vertex);
  return nb::make_tuple(
      column_of<double>(counts, [&](auto& count) { return totals.as_score(count.betweenness); }),
      column_of<std::int64_t>(counts, &PartialTotals::Counts::reaches),
      column_of<std::int64_t>(counts, &PartialTotals::Counts::reached_by));
}

nb::tuple exact_scores(const Engine& engine) {
  const Totals& totals = engine.totals();
  const auto half = [&](auto take) {
    return array_of<std::uint64_t>(
        totals.slots(), [&](Vertex vertex) { return take(totals.vertex(vertex).betweenness); });
  };
  return nb::make_tuple(half(low_half), half(high_half), totals.fraction_bits());
}

nb::tuple arc_scores(Engine& engine) {
  const std::vector<ScoredArc> arcs = without_gil([&] { return engine.scored_arcs(); });
  return nb::make_tuple(column_of<std::int32_t>(arcs, &ScoredArc::tail),
                        column_of<std::int32_t>(arcs, &ScoredArc::head),
                        column_of<double>(arcs, [&](const ScoredArc& arc) {
                          return engine.totals().as_score(arc.betweenness);
                        }));
}

nb::tuple dag(Engine& engine, Vertex source) {
  check_vertex(engine, source);
  const ShortestPaths paths = without_gil([&] { return engine.shortest_paths(source); });
  const auto or_minus_one = [](Length length) {
    return length == unreachable ? ~Length{0} : length;
  };
  return nb::make_tuple(column_of<std::int64_t>(paths.distances, or_minus_one),
                        column_of<std::int32_t>(paths.arcs, &DagArc::tail),
                        column_of<std::int32_t>(paths.arcs, &DagArc::head));
}

nb::list save(Engine& engine, std::size_t first) {
  nb::list pages;
  for (const auto& [section, bytes] : without_gil([&] { return engine.save(first); })) {
    pages.append(nb::make_tuple(section, nb::bytes(bytes.data(), bytes.size())));
  }
  return pages;
}

void restore(Engine& engine, const std::string& section, const std::vector<nb::bytes>& pages) {
  std::vector<std::string_view> views;
  for (const nb::bytes& page : pages) views.emplace_back(page.c_str(), page.size());
  without_gil([&] { engine.restore(section, views); });
}

nb::tuple pair_contents(const ffd::Ffd& engine, Vertex source, Vertex target) {
  check_vertex(engine, std::max(source, target));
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
      .def("exact_scores", exact_scores)
      .def("arc_scores", arc_scores)
      .def("dag", dag)
      .def("memory_bytes", &Engine::memory_bytes)
      .def("save", save)
      .def("restore", restore)
      .def("finish_restoring", &Engine::finish_restoring, WithoutGil());
}

void bind_ffd(nb::module_& module) {
  using ffd::Ffd;
  nb::class_<ffd::Limits>(module, "Limits").def(nb::init<std::size_t, std::size_t>());
  module.def(
      "estimate_triples",
      [](std::size_t slots, const Vertices& tails, const Vertices& heads, const Lengths& lengths) {
        ThreadPool pool(1, {});
        const CsrGraph graph = CsrGraph::from_arcs(slots, view(tails, heads, lengths));
        return ffd::estimate_size(prune_arcs(graph, pool), graph.size(), {}, pool).triples;
      },
      WithoutGil());
  nb::class_<Ffd, Engine>(module, "Ffd")
      .def_static(
          "make",
          [](std::size_t slots, const Vertices& tails, const Vertices& heads,
             const Lengths& lengths, std::optional<std::size_t> resume_at, ffd::Limits limits,
             unsigned threads, nb::handle progress) {
            const ArcColumns arcs = view(tails, heads, lengths);
            auto pool = make_pool(threads, progress);
            return resume_at ? Ffd::resume(slots, arcs, *resume_at, limits, std::move(pool))
                             : Ffd::build(slots, arcs, limits, std::move(pool));
          },
          WithoutGil())
      .def(
          "apply",
          [](Ffd& engine, std::size_t slots, const Vertices& tails, const Vertices& heads,
             const Lengths& lengths, bool reset, std::optional<ffd::Limits> limits) {
            engine.apply(slots, view(tails, heads, lengths), reset, limits);
          },
          WithoutGil())
      .def("pair", pair_contents)
      .def("statistics", [](Ffd& engine) {
        const ffd::Statistics found = without_gil([&] { return engine.statistics(); });
        return nb::make_tuple(found.nu_star, found.m_star, found.triples_by_level,
                              found.historical_entries, found.triples_touched);
      });
}

void bind_rows(nb::module_& module) {
  using rows::Rows;
  nb::class_<Rows, Engine>(module, "Rows")
      .def_static(
          "make",
          [](std::size_t slots, const Vertices& tails, const Vertices& heads,
             const Lengths& lengths, const std::optional<Vertices>& sources, bool resume,
             std::size_t budget, unsigned threads, nb::handle progress) {
            return (resume ? Rows::resume : Rows::build)(slots, view(tails, heads, lengths),
                                                         view(sources), budget,
                                                         make_pool(threads, progress));
          },
          WithoutGil())
      .def(
          "apply",
          [](Rows& engine, std::size_t slots, const Vertices& tails, const Vertices& heads,
             const Lengths& lengths, const std::optional<Vertices>& sources) {
            engine.apply(slots, view(tails, heads, lengths), view(sources));
          },
          WithoutGil())
      .def("statistics", [](Rows& engine) {
        const rows::Statistics found = without_gil([&] { return engine.statistics(); });
        return nb::make_tuple(found.nu_star, found.m_star, found.rows_kept);
      });
}

}  // namespace
}  // namespace ffddb

NB_MODULE(_core, module) {
  ffddb::bind_failures(module);
  ffddb::bind_engine(module);
  ffddb::bind_ffd(module);
  ffddb::bind_rows(module);
}
