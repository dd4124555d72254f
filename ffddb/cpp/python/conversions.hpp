// Conversions between Python's values and the core's. The files here hold no logic of their own.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>

#include "common/dag.hpp"
#include "common/thread_pool.hpp"

namespace nb = nanobind;

namespace ffddb::python {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class Value>
using Input = nb::ndarray<const Value, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Vertices = Input<std::int32_t>;

// Lengths and sums arrive as 64-bit words, with the least significant word of each value first.
using Words = Input<std::int64_t>;

template <class Value>
std::span<const Value> view(const Input<Value>& array) {
  return {array.data(), array.size()};
}

template <class Value>
std::span<const Value> view_as(const Words& words) {
  const std::size_t bytes = words.size() * sizeof(std::int64_t);
  if (bytes % sizeof(Value) != 0 ||
      (bytes != 0 && reinterpret_cast<std::uintptr_t>(words.data()) % alignof(Value) != 0)) {
    throw std::invalid_argument("the words are not a whole number of aligned values");
  }
  return {reinterpret_cast<const Value*>(words.data()), bytes / sizeof(Value)};
}

template <class Distance = Length>
BasicArcColumns<Distance> view(const Vertices& tails, const Vertices& heads, const Words& lengths) {
  return {view(tails), view(heads), view_as<Distance>(lengths)};
}

// A NumPy array that takes over the vector's memory, and sees it as values of another type.
template <class Value, class Vector>
nb::object array_viewing(Vector items) {
  auto owned = std::make_unique<Vector>(std::move(items));
  // NumPy needs an address even for an empty array.
  owned->reserve(1);
  const std::size_t size = owned->size() * sizeof(typename Vector::value_type) / sizeof(Value);
  auto* const values = reinterpret_cast<Value*>(owned->data());
  const nb::capsule owner(owned.get(),
                          [](void* vector) noexcept { delete static_cast<Vector*>(vector); });
  static_cast<void>(owned.release());
  return nb::ndarray<nb::numpy, Value, nb::ndim<1>>(values, {size}, owner).cast();
}

// A NumPy array of a member or function of each item.
template <class Value, class Items, class Member = std::identity>
nb::object column_of(const Items& items, Member member = {}) {
  std::vector<Value> values(items.size());
  for (std::size_t index = 0; index < items.size(); ++index) {
    values[index] = static_cast<Value>(std::invoke(member, items[index]));
  }
  return array_viewing<Value>(std::move(values));
}

// Collects arcs with their scores, as three columns.
class ScoredArcs {
 public:
  explicit ScoredArcs(std::size_t expected) {
    tails_.reserve(expected);
    heads_.reserve(expected);
    scores_.reserve(expected);
  }

  void add(Vertex tail, Vertex head, double score) {
    tails_.push_back(tail);
    heads_.push_back(head);
    scores_.push_back(score);
  }

  nb::tuple to_python() && {
    return nb::make_tuple(array_viewing<std::int32_t>(std::move(tails_)),
                          array_viewing<std::int32_t>(std::move(heads_)),
                          array_viewing<double>(std::move(scores_)));
  }

 private:
  std::vector<Vertex> tails_;
  std::vector<Vertex> heads_;
  std::vector<double> scores_;
};

// The distances as words, all of which are -1 for an unreachable vertex, and the ends of the arcs.
template <class Distance>
nb::tuple dag_to_python(std::span<const Distance> by_vertex, const std::vector<DagArc>& arcs) {
  std::vector<Distance> distances(by_vertex.begin(), by_vertex.end());
  for (Distance& distance : distances) {
    if (distance == infinite<Distance>) distance = Distance{0} - 1;
  }
  return nb::make_tuple(array_viewing<std::int64_t>(std::move(distances)),
                        column_of<std::int32_t>(arcs, &DagArc::tail),
                        column_of<std::int32_t>(arcs, &DagArc::head));
}

inline void check_vertex(Vertex vertex, std::size_t slots) {
  if (vertex >= slots) throw std::out_of_range("no such vertex");
}

template <class Function>
auto without_gil(Function&& function) {
  const nb::gil_scoped_release release;
  return function();
}

// Makes a thread pool that checks for Ctrl-C and reports progress. The callback is only borrowed,
// since the engine may be destroyed without the GIL; the caller keeps it alive.
inline std::unique_ptr<ThreadPool> make_pool(unsigned threads, nb::handle progress) {
  return std::make_unique<ThreadPool>(
      threads, [progress](const char* task, std::size_t done, std::size_t total) {
        const nb::gil_scoped_acquire acquire;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        if (task != nullptr) progress(task, done, total);
      });
}

void bind_analyses(nb::module_& module);
void bind_edge_scores(nb::module_& module);
void bind_engines(nb::module_& module);
void bind_pair_scores(nb::module_& module);
void bind_weights(nb::module_& module);

}  // namespace ffddb::python
