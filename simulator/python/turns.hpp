// An environment and the worker that simulates its episode take turns, through memory that they share.
#pragma once

#include <semaphore.h>

#include <cstddef>
#include <cstdint>
#include <span>

namespace slotsim::python {

class Turns {
 public:
  // The action that ends an episode early.
  static constexpr std::int64_t abandon = -1;

  // Maps the file, which it first brings to its size. The side that comes first passes `is_new`.
  Turns(int descriptor, std::size_t actions, std::size_t features, bool is_new);
  Turns(const Turns&) = delete;
  Turns& operator=(const Turns&) = delete;
  ~Turns();

  [[nodiscard]] std::size_t actions() const { return actions_; }
  [[nodiscard]] std::size_t features() const { return features_; }
  // A row for each action.
  [[nodiscard]] std::span<float> observation() const;
  [[nodiscard]] std::span<std::int8_t> mask() const;

  // The simulator's side.
  void begin_episode();
  void earn(double reward) { page_->reward += reward; }
  [[nodiscard]] std::int64_t ask();
  void end_episode();
  [[nodiscard]] bool is_abandoned() const { return page_->action == abandon; }

  // The environment's side.
  void answer(std::int64_t action);
  // False if its turn has not come within a twentieth of a second, or a signal has.
  [[nodiscard]] bool wait();
  [[nodiscard]] bool is_over() const { return page_->is_over; }
  // What was earned since the last call.
  [[nodiscard]] double take_reward();

 private:
  static constexpr std::size_t cache_line = 64;

  struct Page {
    alignas(cache_line) sem_t asked;
    double reward;
    bool is_over;
    alignas(cache_line) sem_t answered;
    std::int64_t action;
  };

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool spin_for(sem_t& turn);

  std::size_t actions_;
  std::size_t features_;
  Page* page_ = nullptr;
  int waits_without_spin_ = 0;
  int pause_after_miss_ = 0;
};

}  // namespace slotsim::python
