// Asks the kernel for huge pages behind large allocations. A large run is a few long arrays read at random, and with
// small pages it spends much of its time on page faults and address translation.
#if !defined(__SANITIZE_ADDRESS__)  // the sanitizer has its own operator new

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>

// Not inlined, or GCC takes the pairing of new with free for a mistake.
[[gnu::noinline]] void* operator new(std::size_t size) {
  constexpr std::size_t large = 4 << 20;
  constexpr std::size_t page = 4096;
  char* block = static_cast<char*>(std::malloc(std::max<std::size_t>(size, 1)));
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  if (size >= large) {
    const std::size_t into_page = reinterpret_cast<std::uintptr_t>(block) % page;
    madvise(block - into_page, size + into_page, MADV_HUGEPAGE);  // only a hint, so it may fail
  }
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }

#endif
