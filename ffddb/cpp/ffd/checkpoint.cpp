#include "ffd/checkpoint.hpp"

namespace ffddb::ffd {
namespace {

constexpr std::size_t usual_row_bytes = 13;

// Splits the sources into pages of about `page_bytes`, for a section with `rows` rows in all.
Chunks by_source(std::size_t slots, std::size_t rows) {
  return {slots, std::max<std::size_t>(1, page_bytes / usual_row_bytes * slots / (rows + 1))};
}

template <class Visit>
void for_each_pair(const TupleSystem& system, const Chunks& chunks, std::size_t page,
                   Visit&& visit) {
  for (auto source = static_cast<Vertex>(chunks.begin(page)); source < chunks.end(page); ++source) {
    for (Vertex target = 0; target < system.slots(); ++target) {
      visit(source, target, system.row(source)[target]);
    }
  }
}

}  // namespace

CheckpointWriter::CheckpointWriter(const TupleSystem& system)
    : system_(system),
      arc_numbers_(system.arcs.id_limit()),
      history_(by_source(system.slots(), system.total(&WorkerState::historical_entries))),
      tuples_(by_source(system.slots(), system.total(&WorkerState::triples))) {
  std::uint32_t number = 0;
  for (Vertex tail = 0; tail < system.slots(); ++tail) {
    for (const ArcId id : system.arcs.out_of(tail)) {
      arc_numbers_[id] = number++;
      if (system.arcs[id].stamp != 0) young_arcs_.push_back(id);
    }
  }
  levels_ = {young_arcs_.size(), page_bytes / 5};
}

Page CheckpointWriter::write(std::size_t page) const {
  if (page < levels_.count()) return write_levels(page);
  page -= levels_.count();
  return page < history_.count() ? write_history(page) : write_tuples(page - history_.count());
}

Page CheckpointWriter::write_levels(std::size_t page) const {
  Table<2> table;
  for (std::size_t index = levels_.begin(page); index < levels_.end(page); ++index) {
    const ArcId id = young_arcs_[index];
    table.add({arc_numbers_[id], system_.levels.position_of(system_.arcs[id].stamp)});
  }
  return {"levels", pack(table.columns)};
}

Page CheckpointWriter::write_history(std::size_t page) const {
  Table<4> table;
  if (system_.total(&WorkerState::historical_entries) != 0) {
    for_each_pair(system_, history_, page, [&](Vertex source, Vertex target, const Pair& pair) {
      for (const Entry* entry = system_.older(pair.entry); entry; entry = system_.older(*entry)) {
        const auto horizon = static_cast<Stamp>(system_.levels.reach(entry->horizon));
        table.add({source, target, entry->weight, system_.levels.position_of(horizon)});
      }
    });
  }
  return {"history", pack(table.columns)};
}

Page CheckpointWriter::write_tuples(std::size_t page) const {
  Table<4> table;
  for (Column& column : table.columns) {
    column.reserve(std::min(system_.total(&WorkerState::triples), page_bytes / 8));
  }
  for_each_pair(system_, tuples_, page, [&](Vertex source, Vertex target, const Pair&) {
    system_.for_each_triple(PairId::of(source, target), [&](const Triple& triple) {
      table.add({arc_numbers_[triple.tuple.first()], arc_numbers_[triple.tuple.last()],
                 triple.weight, system_.levels.position_of(triple.tuple.oldest())});
    });
  });
  return {"tuples", pack(table.columns)};
}

CheckpointReader::CheckpointReader(TupleSystem& system, std::size_t most_bytes, ThreadPool& pool)
    : system_(system),
      most_bytes_(most_bytes),
      pool_(pool),
      scratch_(pool.size()),
      source_was_read_(system.slots()) {}

void CheckpointReader::read(std::string_view section, std::span<const std::string_view> pages) {
  order_.enter(section);
  if (system_.bytes() > most_bytes_) throw TooLarge(size_of(system_));
  if (section == "tuples") {
    pool_.parallel_for(nullptr, pages.size(), [&](std::size_t index, unsigned worker) {
      read_tuples(pages[index], worker);
    });
    return;
  }
  for (const std::string_view page : pages) {
    section == "levels" ? read_levels(page) : read_history(page);
  }
}

ArcId CheckpointReader::arc_at(std::uint64_t number) const {
  check_invariant(number < system_.arcs.size(), "an arc is not in the graph");
  return static_cast<ArcId>(number + 1);
}

Stamp CheckpointReader::stamp_at(std::uint64_t position) const {
  check_invariant(position < system_.levels.count(), "a level is not active");
  return system_.levels.step_at(static_cast<Position>(position));
}

void CheckpointReader::read_levels(std::string_view page) {
  Table<2> table;
  table.read(page);
  for (std::size_t index = 0; index < table.size(); ++index) {
    const auto [number, position] = table[index];
    system_.arcs[arc_at(number)].stamp = stamp_at(position);
  }
}

void CheckpointReader::read_history(std::string_view page) {
  Table<4>& table = scratch_[0].table;
  table.read(page);
  for (std::size_t index = 0; index < table.size(); ++index) {
    const auto [source, target, weight, position] = table[index];
    check_invariant(source < system_.slots() && target < system_.slots() && source != target &&
                        weight < unreachable && position < system_.levels.count() - 1,
                    "a historical entry is out of range");
    const PairId id = PairId::of(static_cast<Vertex>(source), static_cast<Vertex>(target));
    Entry* last = &system_[id].entry;
    while (last->older != 0) last = system_.older(*last);
    check_invariant(
        last == &system_[id].entry || stamp_at(position) < system_.levels.reach(last->horizon),
        "a heavier entry is not older");
    check_invariant(last->weight < weight, "the history is out of order");
    Entry entry{};
    entry.weight = weight;
    entry.tied = true;
    entry.horizon = system_.levels.horizon_at(static_cast<Position>(position));
    system_.add_history(*last, entry, system_.workers[0]);
    if (position != 0) system_.workers[0].to_fold[position].pairs.push_back(id);
  }
}

void CheckpointReader::read_tuples(std::string_view page, unsigned worker) {
  auto& [table, builder] = scratch_[worker];
  table.read(page);
  for (std::size_t index = 0; index < table.size();) {
    const Vertex source = system_.arcs[arc_at(table[index][0])].tail;
    check_invariant(!source_was_read_[source].exchange(true), "a source is listed twice");
    const ArcId last_out = system_.arcs.out_of(source).back();
    const ArcId first_out = system_.arcs.out_of(source).front();
    std::size_t arc_triples = 0;
    for (; index < table.size(); ++index) {
      const auto [first_number, last_number, weight, position] = table[index];
      const ArcId first = arc_at(first_number);
      if (first < first_out || first > last_out) break;
      const ArcId last = arc_at(last_number);
      const Vertex target = system_.arcs[last].head;
      check_invariant(target != source && weight != 0 && weight < unreachable,
                      "a triple is out of range");
      check_invariant(first != last || weight == system_.arcs[first].length,
                      "an arc has another weight");
      arc_triples += first == last;
      builder.add(target, {weight, {first, last, stamp_at(position)}});
    }
    check_invariant(arc_triples == system_.arcs.out_of(source).size(), "an arc has no triple");
    builder.build(system_, source, system_.workers[worker]);
    link_history(source);
  }
}

// A historical entry's oldest path is the oldest among its triples.
void CheckpointReader::link_history(Vertex source) const {
  if (system_.total(&WorkerState::historical_entries) == 0) return;
  for (const Pair& pair : system_.row(source)) {
    for (Entry* entry = system_.older(pair.entry); entry; entry = system_.older(*entry)) {
      entry->oldest = std::numeric_limits<Stamp>::max();
      std::size_t selected = 0;
      system_.for_each_selected(pair, *entry, [&](Tuple tuple) {
        ++selected;
        entry->oldest = std::min(entry->oldest, tuple.oldest());
      });
      entry->tied = selected > 1;
      check_invariant(pair.entry.weight < entry->weight &&
                          entry->oldest <= system_.levels.reach(entry->horizon),
                      "a historical entry selects no path");
    }
  }
}

void CheckpointReader::finish() {
  order_.finish();
  for (Vertex source = 0; source < system_.slots(); ++source) {
    if (source_was_read_[source]) continue;
    check_invariant(system_.arcs.out_of(source).empty(), "the triples of a source are missing");
    system_.start_row(source);
    link_history(source);
  }
  index_right_extensions(system_, pool_);
  index_left_extensions(system_, pool_);
}

}  // namespace ffddb::ffd
