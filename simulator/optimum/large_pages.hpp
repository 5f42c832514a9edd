// Memory in large pages where the kernel offers them. A search jumps all over its arrays, and with small pages much of
// its time goes to page faults and address translation.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory_resource>

namespace slotsim::optimum {

class LargePages final : public std::pmr::memory_resource {
 private:
  static constexpr std::size_t page_bytes = 2U << 20U;

  static std::size_t aligned_to(std::size_t bytes, std::size_t alignment) {
    return bytes >= page_bytes ? page_bytes : alignment;
  }

  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    void* memory = std::pmr::new_delete_resource()->allocate(bytes, aligned_to(bytes, alignment));
    if (bytes >= page_bytes) {
      madvise(memory, bytes, MADV_HUGEPAGE);  // only advice, so a refusal changes nothing
    }
    return memory;
  }

  void do_deallocate(void* memory, std::size_t bytes, std::size_t alignment) override {
    std::pmr::new_delete_resource()->deallocate(memory, bytes, aligned_to(bytes, alignment));
  }

  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

}  // namespace slotsim::optimum
