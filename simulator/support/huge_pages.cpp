// Asks the kernel for huge pages behind large allocations. A large run is a few long arrays read at random, and with
// small pages it spends much of its time on page faults and address translation.
#if !defined(__SANITIZE_ADDRESS__)  // the sanitizer has its own operator new

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace {

constexpr std::size_t huge_page = 2 << 20;

void* whole_huge_pages(std::size_t size) {
  const std::size_t rounded = (size + huge_page - 1) / huge_page * huge_page;
  void* block = rounded < size ? nullptr : std::aligned_alloc(huge_page, rounded);
  if (block != nullptr) {
    madvise(block, rounded, MADV_HUGEPAGE);  // only a hint, so it may fail
  }
  return block;
}

}  // namespace

// Not inlined, or GCC takes the pairing of new with free for a mistake.
[[gnu::noinline]] void* operator new(std::size_t size) {
  void* block = size >= huge_page / 2 ? whole_huge_pages(size) : std::malloc(std::max<std::size_t>(size, 1));
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }

#endif
