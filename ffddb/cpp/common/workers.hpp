// A pool of threads that shares out loops, and lets the caller watch and stop them.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <thread>

#include "common/types.hpp"

namespace ffddb {

// Called now and then, on the thread that started the work; throws to stop it. The task is null
// where there is no progress to show.
using Watcher = std::function<void(const char* task, std::size_t done, std::size_t total)>;

class Workers {
 public:
  using Body = std::function<void(std::size_t index, unsigned worker)>;

  Workers(unsigned count, Watcher watcher);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  unsigned count() const { return count_; }

  // Runs the body for each index below the total and rethrows its first exception.
  // The calling thread is worker 0.
  void for_each(const char* task, std::size_t total, const Body& body);

  // The same on this thread alone, for work too small to repay waking another.
  void for_each_alone(std::size_t total, const Body& body);

  // Gives the watcher its turn, if that is due.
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

  void start_helpers();
  void help(unsigned worker);
  void run(Loop& loop, unsigned worker);

  unsigned count_;
  Watcher watcher_;
  std::chrono::steady_clock::time_point next_poll_;
  std::unique_ptr<std::vector<std::thread>> helpers_;
  int owning_process_ = 0;
  std::atomic<Loop*> loop_{nullptr};
  std::atomic<std::uint32_t> generation_{0};
  std::atomic<std::uint32_t> busy_helpers_{0};
  std::atomic<bool> closing_{false};
};

}  // namespace ffddb
