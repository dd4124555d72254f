#include "common/workers.hpp"

#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace ffddb {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto poll_interval = std::chrono::milliseconds(50);

// The loops of one step follow each other faster than a sleeping thread wakes.
constexpr auto spin_time = std::chrono::microseconds(500);

void wait_for_change(const std::atomic<std::uint32_t>& value, std::uint32_t seen) {
  const auto deadline = Clock::now() + spin_time;
  while (value.load() == seen) {
    if (Clock::now() > deadline) value.wait(seen);
  }
}

}  // namespace

Workers::Workers(unsigned count, Watcher watcher)
    : count_(std::max(count, 1U)),
      watcher_(std::move(watcher)),
      next_poll_(Clock::now() + poll_interval) {}

Workers::~Workers() {
  if (!helpers_) return;
  if (owning_process_ != getpid()) {
    // After a fork the helpers exist only in the parent, and joining them would hang.
    static_cast<void>(helpers_.release());
    return;
  }
  closing_ = true;
  ++generation_;
  generation_.notify_all();
  for (std::thread& helper : *helpers_) helper.join();
}

void Workers::for_each(const char* task, std::size_t total, const Body& body) {
  Loop loop{task, total, body};
  if (count_ > 1 && total > 1) {
    if (!helpers_) start_helpers();
    loop_ = &loop;
    ++generation_;
    generation_.notify_all();
  }
  run(loop, 0);
  // A helper that has not woken yet is not waited for: it will find no loop.
  loop_ = nullptr;
  while (const std::uint32_t busy = busy_helpers_.load()) wait_for_change(busy_helpers_, busy);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void Workers::for_each_alone(std::size_t total, const Body& body) {
  for (std::size_t index = 0; index < total; ++index) body(index, 0);
  poll();
}

void Workers::poll(const char* task, std::size_t done, std::size_t total) {
  if (!watcher_ || Clock::now() < next_poll_) return;
  watcher_(task, done, total);
  next_poll_ = Clock::now() + poll_interval;
}

void Workers::start_helpers() {
  helpers_ = std::make_unique<std::vector<std::thread>>();
  owning_process_ = getpid();
  try {
    for (unsigned worker = 1; worker < count_; ++worker) {
      helpers_->emplace_back([this, worker] { help(worker); });
    }
  } catch (const std::system_error&) {
    // With fewer threads than asked for, the results are the same.
  }
}

void Workers::help(unsigned worker) {
  for (std::uint32_t seen = 0;;) {
    wait_for_change(generation_, seen);
    seen = generation_;
    if (closing_) return;
    ++busy_helpers_;
    if (Loop* loop = loop_) run(*loop, worker);
    --busy_helpers_;
    busy_helpers_.notify_one();
  }
}

void Workers::run(Loop& loop, unsigned worker) {
  try {
    while (!loop.failed) {
      const std::size_t index = loop.next++;
      if (index >= loop.total) return;
      if (worker == 0) poll(loop.task, index, loop.total);
      loop.body(index, worker);
    }
  } catch (...) {
    if (!loop.failed.exchange(true)) loop.failure = std::current_exception();
  }
}

}  // namespace ffddb
