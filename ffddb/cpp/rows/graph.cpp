#include "rows/graph.hpp"

#include <algorithm>
#include <utility>

#include "common/counting_sort.hpp"

namespace ffddb::rows {
namespace {

void sort_by_ends(std::vector<Change>& changes, std::size_t slots) {
  const auto ends = [](const Change& change) {
    return std::uint64_t{change.tail} << 32 | change.head;
  };
  if (changes.size() < slots) {
    std::ranges::sort(changes, {}, ends);
  } else if (!std::ranges::is_sorted(changes, {}, ends)) {
    if (!std::ranges::is_sorted(changes, {}, &Change::head))
      counting_sort(changes, &Change::head, slots);
    counting_sort(changes, &Change::tail, slots);
  }
}

// Removes the changes with this tail from the front of `rest`, and returns them.
std::span<const Change> take_changes_at(Vertex tail, std::span<const Change>& rest) {
  std::size_t count = 0;
  while (count < rest.size() && rest[count].tail == tail) ++count;
  return std::exchange(rest, rest.subspan(count)).first(count);
}

// Appends one vertex to `graph`, merging its arcs with the changes. `length` selects whether a
// changed arc gets its former length or its new one.
void add_vertex(CsrGraph& graph, const Neighbours& arcs, std::span<const Change> changes,
                Length Change::* length) {
  std::uint32_t index = 0;
  const auto copy_up_to = [&](Vertex limit) {
    for (; index < arcs.size() && arcs.vertices()[index] < limit; ++index) {
      graph.add_arc(arcs.vertices()[index], arcs.lengths()[index], arcs.ids()[index]);
    }
  };
  for (const Change& change : changes) {
    copy_up_to(change.head);
    if (index < arcs.size() && arcs.vertices()[index] == change.head) ++index;
    if (change.*length != 0) graph.add_arc(change.head, change.*length, change.id);
  }
  copy_up_to(~Vertex{0});
  graph.end_vertex();
}

CsrGraph csr_of(const std::vector<Neighbours>& lists, std::size_t size,
                std::span<const Change> to_undo) {
  CsrGraph graph;
  graph.reserve(size + to_undo.size());
  for (Vertex tail = 0; tail < lists.size(); ++tail) {
    add_vertex(graph, lists[tail], take_changes_at(tail, to_undo), &Change::former_length);
  }
  return graph;
}

void edit(std::vector<Neighbours>& lists, std::span<const Change> rest) {
  while (!rest.empty()) {
    Neighbours& arcs = lists[rest.front().tail];
    const std::span<const Change> changes = take_changes_at(rest.front().tail, rest);
    const auto only_reweights = [](const Change& change) {
      return change.former_length != 0 && change.length != 0;
    };
    if (std::ranges::all_of(changes, only_reweights)) {
      for (const Change& change : changes) arcs.set_length(arcs.find(change.head), change.length);
    } else {
      CsrGraph edited;
      edited.reserve(arcs.size() + changes.size());
      add_vertex(edited, arcs, changes, &Change::length);
      arcs = Neighbours(edited, 0);
    }
  }
}

}  // namespace

Graph::Graph(const CsrGraph& graph)
    : size_(graph.size()), longest_arc_out_(graph.slots()), changed_(graph.size() + 1) {
  const CsrGraph reversed = graph.reversed();
  for (Vertex vertex = 0; vertex < graph.slots(); ++vertex) {
    out_.emplace_back(graph, vertex);
    in_.emplace_back(reversed, vertex);
    for (const Length length : std::span(out_.back().lengths(), out_.back().size())) {
      record_length(vertex, length);
    }
  }
}

std::size_t Graph::bytes() const {
  return 2 * (slots() * sizeof(Neighbours) + size_ * Neighbours::bytes_per_arc);
}

void Graph::record_length(Vertex tail, Length length) {
  if (usual_length_ == 0) usual_length_ = length;
  unusual_arcs_ += length != usual_length_;
  if (length <= longest_arc_out_[tail]) return;
  longest_path_ = std::min(unreachable - 1, longest_path_ + (length - longest_arc_out_[tail]));
  longest_arc_out_[tail] = length;
}

ArcId Graph::take_id() {
  if (free_ids_.empty()) {
    changed_.push_back(0);
    return static_cast<ArcId>(changed_.size() - 1);
  }
  const ArcId id = free_ids_.back();
  free_ids_.pop_back();
  return id;
}

void Graph::start_step(std::size_t slots, const ArcColumns& changes) {
  changes.check(slots, 0);
  out_.resize(slots);
  in_.resize(slots);
  longest_arc_out_.resize(slots);
  changes_.reserve(changes.size());
  for (std::size_t index = 0; index < changes.size(); ++index) {
    const auto [tail, head, length] = changes[index];
    const Neighbours& arcs = out_[tail];
    const std::uint32_t place = arcs.find(head);
    const Length former_length = place < arcs.size() ? arcs.lengths()[place] : 0;
    if (length == former_length) continue;
    const ArcId id = former_length != 0 ? arcs.ids()[place] : take_id();
    changed_[id] = 1;
    changes_.push_back({tail, head, id, former_length, length});
    if (former_length != 0) {
      --size_;
      unusual_arcs_ -= former_length != usual_length_;
    }
    if (length != 0) {
      ++size_;
      record_length(tail, length);
    }
  }
  sort_by_ends(changes_, slots);
  edit(out_, changes_);
  std::vector<Change> reversed = changes_;
  for (Change& change : reversed) std::swap(change.tail, change.head);
  sort_by_ends(reversed, slots);
  edit(in_, reversed);
}

void Graph::end_step() {
  for (const Change& change : changes_) {
    changed_[change.id] = 0;
    if (change.length == 0) free_ids_.push_back(change.id);
  }
  changes_ = std::vector<Change>();
}

CsrGraph Graph::to_csr() const { return csr_of(out_, size_, {}); }

CsrGraph Graph::to_csr_before_step() const { return csr_of(out_, size_, changes_); }

void Graph::rescale(Length factor) {
  usual_length_ = longest_path_ = unusual_arcs_ = 0;
  longest_arc_out_.assign(slots(), 0);
  for (Vertex vertex = 0; vertex < slots(); ++vertex) {
    for (Neighbours* arcs : {&out_[vertex], &in_[vertex]}) {
      for (std::uint32_t index = 0; index < arcs->size(); ++index) {
        arcs->set_length(index, arcs->lengths()[index] * factor);
      }
    }
    for (const Length length : std::span(out_[vertex].lengths(), out_[vertex].size())) {
      record_length(vertex, length);
    }
  }
}

}  // namespace ffddb::rows
