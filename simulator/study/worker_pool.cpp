#include "study/worker_pool.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <memory>
#include <new>
#include <vector>

#include "engine/simulate.hpp"
#include "support/worker.hpp"

namespace slotsim::study {
namespace {

// A counter that forked processes share.
class Tickets {
 public:
  Tickets() : page_(mmap(nullptr, sizeof(Counter), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) {
    if (page_ == MAP_FAILED) {
      throw std::bad_alloc();
    }
    next_ = new (page_) Counter(0);
  }
  Tickets(const Tickets&) = delete;
  Tickets& operator=(const Tickets&) = delete;
  ~Tickets() { munmap(page_, sizeof(Counter)); }

  std::size_t take() { return next_->fetch_add(1); }
  [[nodiscard]] std::size_t taken() const { return next_->load(); }

 private:
  using Counter = std::atomic<std::size_t>;
  void* page_;
  Counter* next_ = nullptr;
};

class Pool {
 public:
  explicit Pool(const Batch& batch) : batch_(batch), has_ended_(batch.tasks) {}

  void run(std::size_t workers) {
    while (tickets_.taken() < batch_.tasks || !workers_.empty()) {
      while (workers_.size() < std::min(workers, batch_.tasks - ended_) && tickets_.taken() < batch_.tasks) {
        workers_.push_back(std::make_unique<support::Worker>([this](support::Outbox& outbox) { serve(outbox); }));
      }
      listen();
      if (batch_.tick) {
        batch_.tick(ended_);
      }
    }
    for (std::size_t task = 0; ended_ < batch_.tasks; ++task) {
      fail(task, "its worker was killed");  // just as it took the task
    }
  }

 private:
  // The progress counter tells the parent which task to blame for a death: its number, from 1.
  void serve(support::Outbox& outbox) {
    for (std::size_t task = tickets_.take(); task < batch_.tasks; task = tickets_.take()) {
      outbox.progress() = static_cast<std::int64_t>(task) + 1;
      const std::string result = batch_.work(task);
      outbox.send(task);
      outbox.send(result);
    }
    outbox.send(batch_.tasks);
  }

  void listen() {
    std::vector<const support::Worker*> watched;
    watched.reserve(workers_.size());
    for (const auto& worker : workers_) {
      watched.push_back(worker.get());
    }
    const std::size_t ready = support::Worker::first_ready(watched, std::chrono::milliseconds(200));
    if (ready < workers_.size()) {
      // To the back of the line, so that none is starved.
      std::unique_ptr<support::Worker> worker = std::move(workers_[ready]);
      workers_.erase(workers_.begin() + static_cast<std::ptrdiff_t>(ready));
      if (take_result(*worker)) {
        workers_.push_back(std::move(worker));
      }
    }
  }

  // False once the worker has no more to give.
  bool take_result(support::Worker& worker) {
    std::size_t task = 0;
    std::string result;
    try {
      worker.receive(task);
      if (task == batch_.tasks) {
        return false;
      }
      worker.receive(result);
    } catch (const std::runtime_error& error) {
      const std::string who = dynamic_cast<const support::WorkerCrash*>(&error) != nullptr ? "its worker " : "";
      if (worker.progress() > 0) {
        fail(static_cast<std::size_t>(worker.progress() - 1), who + error.what());
      }
      return false;
    }
    has_ended_[task] = true;
    ++ended_;
    batch_.collect(task, result);
    return true;
  }

  void fail(std::size_t task, const std::string& cause) {
    if (!has_ended_[task]) {
      has_ended_[task] = true;
      ++ended_;
      batch_.fail(task, cause);
    }
  }

  const Batch& batch_;
  Tickets tickets_;
  std::vector<std::unique_ptr<support::Worker>> workers_;
  std::vector<bool> has_ended_;
  std::size_t ended_ = 0;
};

}  // namespace

void run_batch(const Batch& batch, int workers) {
  engine::prepare_workers();
  Pool(batch).run(static_cast<std::size_t>(workers));
}

}  // namespace slotsim::study
