// Changes to pairs, queued by source so that threads can apply them in bulk without locks.
#pragma once

#include "ffd/pair.hpp"

namespace ffddb::ffd {

struct Message {
  enum Kind : std::uint8_t {
    add_triple,  // Never the lightest of its pair.
    remove_triple,
    set_oldest,  // Sets the step of the triple's oldest path.
    fold_pair,   // Lowers the horizons of the pair's historical entries.
    // These two lower the horizon of one extension. The triple's weight names the entry, and its
    // first arc is the extension.
    lower_left,
    lower_right,
  };

  Triple triple;
  PairId pair;
  Kind kind;
  // Whether an extension that is current must be left as it is.
  bool only_if_historical = false;

  bool lowers_extension() const { return kind == lower_left || kind == lower_right; }
};

// A shard is a set of sources. In a round, one thread processes all of a shard's messages, and no
// other touches its pairs. Messages that are sent during a round wait for the next one.
class ShardedQueue {
 public:
  explicit ShardedQueue(unsigned workers)
      : workers_(workers),
        shards_(workers == 1 ? 1 : std::bit_ceil(workers) * 2),
        outgoing_(workers_ * shards_),
        incoming_(workers_ * shards_) {}

  std::size_t shards() const { return shards_; }

  // Neighbouring sources share a shard, and so the cache lines of arrays by source.
  std::size_t shard_of(PairId id) const { return id.source / 16U & (shards_ - 1); }

  void send(unsigned worker, const Message& message) {
    outgoing_[worker * shards_ + shard_of(message.pair)].messages.push_back(message);
  }

  std::size_t pending() const {
    std::size_t count = 0;
    for (const Buffer& buffer : outgoing_) count += buffer.messages.size();
    return count;
  }

  void start_round() {
    for (Buffer& buffer : incoming_) buffer.messages.clear();
    incoming_.swap(outgoing_);
  }

  std::span<const Message> received(std::size_t shard, unsigned sender) const {
    return incoming_[sender * shards_ + shard].messages;
  }

  // Frees the memory that a large step needed.
  void shrink(std::size_t worth_keeping) {
    for (auto* buffers : {&outgoing_, &incoming_}) {
      for (Buffer& buffer : *buffers) {
        if (buffer.messages.capacity() > worth_keeping / outgoing_.size()) buffer = {};
      }
    }
  }

 private:
  struct alignas(cache_line) Buffer {
    std::vector<Message> messages;
  };

  std::size_t workers_;
  std::size_t shards_;
  std::vector<Buffer> outgoing_;
  std::vector<Buffer> incoming_;
};

}  // namespace ffddb::ffd
