// A thread pool for parallel loops, with progress reports and cancellation.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <thread>

#include "common/types.hpp"

namespace ffddb {

// Called periodically on the thread that started the work. It may throw to cancel the work. `task`
// is null when there is no progress to show.
using ProgressCallback = std::function<void(const char* task, std::size_t done, std::size_t total)>;

class ThreadPool {
 public:
  using Body = std::function<void(std::size_t index, unsigned worker)>;

  ThreadPool(unsigned size, ProgressCallback on_progress);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  unsigned size() const { return size_; }

  // Runs the body for each index below the total and rethrows its first exception.
  // The calling thread is worker 0.
  void parallel_for(const char* task, std::size_t total, const Body& body);

  // Runs the loop on the calling thread, for work too small to be worth waking the others.
  void serial_for(std::size_t total, const Body& body);

  // Calls the progress callback, unless it was called very recently.
  void poll(const char* task = nullptr, std::size_t done = 0, std::size_t total = 0);

 private:
  struct Loop {
    const char* task;
    std::size_t total;
    const Body& body;
    std::atomic<std::size_t> next{0};
    std::atomic<bool> failed{false};
    std::exception_ptr failure{};
  };

  void start_threads();
  void worker_main(unsigned worker);
  void run(Loop& loop, unsigned worker);

  unsigned size_;
  ProgressCallback on_progress_;
  std::chrono::steady_clock::time_point next_poll_;
  std::unique_ptr<std::vector<std::thread>> threads_;
  int owning_process_ = 0;
  std::atomic<Loop*> loop_{nullptr};
  std::atomic<std::uint32_t> generation_{0};
  std::atomic<std::uint32_t> busy_threads_{0};
  std::atomic<bool> closing_{false};
};

}  // namespace ffddb
