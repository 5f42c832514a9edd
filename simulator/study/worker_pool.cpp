#include "study/worker_pool.hpp"

#include <memory>
#include <utility>
#include <vector>

namespace slotsim::study {

void run_batch(const Batch& batch, int workers) {
  std::vector<std::pair<std::size_t, std::unique_ptr<support::Worker>>> running;
  for (std::size_t next = 0; next < batch.tasks || !running.empty();) {
    for (; next < batch.tasks && std::ssize(running) < workers; ++next) {
      running.emplace_back(
          next, std::make_unique<support::Worker>([&](support::Outbox& outbox) { batch.work(next, outbox); }));
    }
    std::vector<const support::Worker*> watched;
    watched.reserve(running.size());
    for (const auto& entry : running) {
      watched.push_back(entry.second.get());
    }
    const std::size_t ready = support::Worker::first_ready(watched, std::chrono::milliseconds(200));
    if (ready < running.size()) {
      batch.collect(running[ready].first, *running[ready].second);
      running.erase(running.begin() + static_cast<std::ptrdiff_t>(ready));
    }
    if (batch.tick) {
      batch.tick();
    }
  }
}

}  // namespace slotsim::study
