#include "python/turns.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <ctime>
#include <utility>

#include "model/errors.hpp"

namespace slotsim::python {

Turns::Turns(int descriptor, std::size_t actions, std::size_t features, bool is_new)
    : actions_(actions), features_(features) {
  void* memory = ftruncate(descriptor, static_cast<off_t>(size())) == 0
                     ? mmap(nullptr, size(), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
                     : MAP_FAILED;
  if (memory == MAP_FAILED) {
    throw RunError(fmt::format("cannot share memory with a worker process: {}", std::strerror(errno)));
  }
  page_ = static_cast<Page*>(memory);
  if (is_new) {
    sem_init(&page_->asked, 1, 0);
    sem_init(&page_->answered, 1, 0);
  }
}

Turns::~Turns() { munmap(page_, size()); }

std::size_t Turns::size() const { return sizeof(Page) + actions_ * (features_ * sizeof(float) + 1); }

std::span<float> Turns::observation() const { return {reinterpret_cast<float*>(page_ + 1), actions_ * features_}; }

std::span<std::int8_t> Turns::mask() const {
  return {reinterpret_cast<std::int8_t*>(observation().data() + observation().size()), actions_};
}

// Waking a process on another core takes longer than a whole step, so each side first polls for a moment. That is
// wasted on a slow agent or a busy machine, so each miss doubles the number of waits that go straight to sleep.
bool Turns::spin_for(sem_t& turn) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::microseconds patience(100);
  constexpr int longest_pause = 255;
  if (waits_without_spin_ > 0) {
    --waits_without_spin_;
    return false;
  }
  for (const Clock::time_point end = Clock::now() + patience; Clock::now() < end;) {
    if (sem_trywait(&turn) == 0) {
      pause_after_miss_ = 0;
      return true;
    }
  }
  waits_without_spin_ = std::exchange(pause_after_miss_, std::min(2 * pause_after_miss_ + 1, longest_pause));
  return false;
}

void Turns::begin_episode() {
  while (sem_trywait(&page_->answered) == 0) {  // an answer to a worker that had died
  }
  page_->reward = 0;
  page_->is_over = false;
  page_->action = 0;
}

std::int64_t Turns::ask() {
  sem_post(&page_->asked);
  if (!spin_for(page_->answered)) {
    while (sem_wait(&page_->answered) != 0) {
    }
  }
  if (is_abandoned()) {
    _exit(0);
  }
  return page_->action;
}

void Turns::end_episode() {
  std::ranges::fill(observation(), 0.0F);
  std::ranges::fill(mask(), 1);  // a vector environment still wants an action, which it ignores
  page_->is_over = true;
  sem_post(&page_->asked);
}

void Turns::answer(std::int64_t action) {
  page_->action = action;
  sem_post(&page_->answered);
}

bool Turns::wait() {
  if (spin_for(page_->asked)) {
    return true;
  }
  constexpr long second = 1'000'000'000;
  timespec end{};
  clock_gettime(CLOCK_MONOTONIC, &end);
  end.tv_nsec += second / 20;
  end.tv_sec += end.tv_nsec / second;
  end.tv_nsec %= second;
  return sem_clockwait(&page_->asked, CLOCK_MONOTONIC, &end) == 0;
}

double Turns::take_reward() { return std::exchange(page_->reward, 0); }

}  // namespace slotsim::python
