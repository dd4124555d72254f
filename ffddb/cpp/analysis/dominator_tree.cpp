#include "analysis/dominator_tree.hpp"

namespace ffddb::analysis {

void DominatorTree::build(const Dag& dag, std::size_t slots) {
  const auto count = static_cast<std::uint32_t>(dag.order.size());
  numbers_.resize(slots);
  for (std::uint32_t index = 0; index < count; ++index) numbers_[dag.order[index]] = index;

  // A vertex's parent is the nearest common ancestor of the tails of its arcs. The arcs into a tail
  // come before those out of it, so its own ancestors are known by then.
  drafts_.assign(count, {});
  for (const DagArc& arc : dag.arcs) {
    Draft& head = drafts_[numbers_[arc.head]];
    std::uint32_t other = numbers_[arc.tail];
    if (head.arcs_in++ == 0) head.parent = other;
    head.last_arc = arc.id;
    while (head.parent != other && head.parent != 0) {
      std::uint32_t& later = head.parent > other ? head.parent : other;
      later = drafts_[later].parent;
    }
  }
  for (std::uint32_t index = count - 1; index > 0; --index) {
    drafts_[drafts_[index].parent].size += drafts_[index].size;
  }

  entries_.resize(count);
  entries_[0] = {dag.order[0], 0, count, no_arc};
  for (std::uint32_t index = 1; index < count; ++index) {
    Draft& draft = drafts_[index];
    const Node node = drafts_[draft.parent].next_child;
    drafts_[draft.parent].next_child += draft.size;
    draft.next_child = node + 1;
    numbers_[dag.order[index]] = node;
    entries_[node] = {dag.order[index], numbers_[dag.order[draft.parent]], node + draft.size,
                      draft.arcs_in == 1 ? draft.last_arc : no_arc};
  }
}

}  // namespace ffddb::analysis
