// Loaded ahead of the tarball's program, to undo what being started through the loader changes. See launcher.cpp.
#undef _FORTIFY_SOURCE  // it would define readlink
#include <dlfcn.h>
#include <fcntl.h>
#include <iconv.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string>

namespace {

constexpr const char* gconv_variable = "GCONV_PATH";

std::string folder_of_library_with(void* symbol) {
  Dl_info info{};
  const std::string file = dladdr(symbol, &info) == 0 ? "" : info.dli_fname;
  return file.substr(0, file.rfind('/'));
}

// The C library finds its encodings through a variable, which it reads once. It must not stay set: a child process,
// such as sbatch, would load modules that do not fit its own C library.
void use_encodings_in(std::string folder) {
  if (folder.find(':') != std::string::npos) {  // the variable is a list
    folder = "/proc/self/fd/" + std::to_string(open(folder.c_str(), O_PATH | O_CLOEXEC));
  }
  const char* const before = std::getenv(gconv_variable);
  const std::string kept = before == nullptr ? "" : before;
  setenv(gconv_variable, folder.c_str(), 1);
  iconv_close(iconv_open("UTF-8", "UCS-4"));  // built in, so it cannot fail
  if (before == nullptr) {
    unsetenv(gconv_variable);
  } else {
    setenv(gconv_variable, kept.c_str(), 1);
  }
}

[[gnu::constructor]] void prepare() {
  prctl(PR_SET_NAME, "slotsim");  // and not the loader's name, in top and ps
  const std::string own_libc = folder_of_library_with(reinterpret_cast<void*>(&prepare)) + "/libc";
  if (folder_of_library_with(reinterpret_cast<void*>(&iconv_open)) == own_libc) {
    use_encodings_in(own_libc + "/gconv");
  }
}

}  // namespace

// /proc/self/exe is the loader. Whoever asks wants to start slotsim again, so the answer is the launcher.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones
extern "C" ssize_t readlink(const char* path, char* buffer, std::size_t size) noexcept {
  if (std::strcmp(path, "/proc/self/exe") != 0) {
    return readlinkat(AT_FDCWD, path, buffer, size);
  }
  const std::size_t length = std::min(size, std::strlen(program_invocation_name));
  std::copy_n(program_invocation_name, length, buffer);
  return static_cast<ssize_t>(length);
}
