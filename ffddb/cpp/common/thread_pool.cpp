#include "common/thread_pool.hpp"

#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace ffddb {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto poll_interval = std::chrono::milliseconds(50);

// Threads spin before they sleep, because the next loop of a step usually starts in less time than
// it takes to wake a thread.
constexpr auto spin_time = std::chrono::microseconds(500);

void wait_for_change(const std::atomic<std::uint32_t>& value, std::uint32_t seen) {
  const auto deadline = Clock::now() + spin_time;
  while (value.load() == seen) {
    if (Clock::now() > deadline) value.wait(seen);
  }
}

}  // namespace

ThreadPool::ThreadPool(unsigned size, ProgressCallback on_progress)
    : size_(std::max(size, 1U)),
      on_progress_(std::move(on_progress)),
      next_poll_(Clock::now() + poll_interval) {}

ThreadPool::~ThreadPool() {
  if (!threads_) return;
  if (owning_process_ != getpid()) {
    // After a fork the threads exist only in the parent, and joining them would hang.
    static_cast<void>(threads_.release());
    return;
  }
  closing_ = true;
  ++generation_;
  generation_.notify_all();
  for (std::thread& thread : *threads_) thread.join();
}

void ThreadPool::parallel_for(const char* task, std::size_t total, const Body& body) {
  Loop loop{task, total, body};
  if (size_ > 1 && total > 1) {
    if (!threads_) start_threads();
    loop_ = &loop;
    ++generation_;
    generation_.notify_all();
  }
  run(loop, 0);
  // A thread that has not woken yet is not waited for: it will find no loop.
  loop_ = nullptr;
  while (const std::uint32_t busy = busy_threads_.load()) wait_for_change(busy_threads_, busy);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void ThreadPool::serial_for(std::size_t total, const Body& body) {
  for (std::size_t index = 0; index < total; ++index) body(index, 0);
  poll();
}

void ThreadPool::poll(const char* task, std::size_t done, std::size_t total) {
  if (!on_progress_ || Clock::now() < next_poll_) return;
  on_progress_(task, done, total);
  next_poll_ = Clock::now() + poll_interval;
}

void ThreadPool::start_threads() {
  threads_ = std::make_unique<std::vector<std::thread>>();
  owning_process_ = getpid();
  try {
    for (unsigned worker = 1; worker < size_; ++worker) {
      threads_->emplace_back([this, worker] { worker_main(worker); });
    }
  } catch (const std::system_error&) {
    // With fewer threads than asked for, the results are the same.
  }
}

void ThreadPool::worker_main(unsigned worker) {
  for (std::uint32_t seen = 0;;) {
    wait_for_change(generation_, seen);
    seen = generation_;
    if (closing_) return;
    ++busy_threads_;
    if (Loop* loop = loop_) run(*loop, worker);
    --busy_threads_;
    busy_threads_.notify_one();
  }
}

void ThreadPool::run(Loop& loop, unsigned worker) {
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
