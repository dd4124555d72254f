// Changes to pairs, queued by source so that threads can apply them in bulk without locks.
#pragma once

#include "ffd/pair.hpp"

namespace ffddb::ffd {

struct Message {
  enum Kind : std::uint8_t {
    add_triple,  // Never the lightest of its pair.
    remove_triple,
    age_triple,   // Its oldest path is now younger.
    fold_pair,    // Lower the horizons of its historical entries.
    lower_left,   // The same for one extension: the first arc, of the entry of that weight.
    lower_right,  //
  };

  Triple triple;
  PairId pair;
  Kind kind;
};

// Each district is a set of sources. In a round, only the thread that delivers a district's
// messages touches its pairs; what that sends waits for the next round.
class Mail {
 public:
  explicit Mail(unsigned workers)
      : workers_(workers),
        districts_(workers == 1 ? 1 : std::bit_ceil(workers) * 2),
        outgoing_(workers_ * districts_),
        incoming_(workers_ * districts_) {}

  std::size_t districts() const { return districts_; }

  // Neighbouring sources share a district, and so the cache lines of arrays by source.
  std::size_t district_of(PairId id) const { return id.source / 16U & (districts_ - 1); }

  void send(unsigned worker, const Message& message) {
    outgoing_[worker * districts_ + district_of(message.pair)].messages.push_back(message);
  }

  std::size_t waiting() const {
    std::size_t count = 0;
    for (const Box& box : outgoing_) count += box.messages.size();
    return count;
  }

  void start_round() {
    for (Box& box : incoming_) box.messages.clear();
    incoming_.swap(outgoing_);
  }

  std::span<const Message> received(std::size_t district, unsigned sender) const {
    return incoming_[sender * districts_ + district].messages;
  }

  // Gives back what a large step took.
  void shrink() {
    const std::size_t worth_keeping = (std::size_t{1} << 17) / outgoing_.size();
    for (auto* boxes : {&outgoing_, &incoming_}) {
      for (Box& box : *boxes) {
        if (box.messages.capacity() > worth_keeping) box = {};
      }
    }
  }

 private:
  struct alignas(cache_line) Box {
    std::vector<Message> messages;
  };

  std::size_t workers_;
  std::size_t districts_;
  std::vector<Box> outgoing_;
  std::vector<Box> incoming_;
};

}  // namespace ffddb::ffd
