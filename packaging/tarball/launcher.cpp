// The tarball's bin/slotsim. It is linked statically, and starts the real program with the libraries in lib/slotsim.
//
// Of the C library and of the C++ library it takes the newer, the tarball's or the machine's, so that a plugin that was
// compiled on the machine loads as well. All is said in the loader's arguments: child processes inherit nothing of it.
#include <fcntl.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace {

#if defined(__aarch64__)
constexpr const char* machine_loader = "/lib/ld-linux-aarch64.so.1";
#else
constexpr const char* machine_loader = "/lib64/ld-linux-x86-64.so.2";
#endif

// Empty if there is no such file.
std::string resolved(const char* path) {
  std::array<char, PATH_MAX> buffer{};
  return realpath(path, buffer.data()) == nullptr ? "" : buffer.data();
}

std::string folder_of(const std::string& path) { return path.substr(0, path.rfind('/')); }

// The highest N of the symbol versions "<prefix>N" in a 64-bit library, or 0.
int newest_version(const std::string& library, std::string_view prefix) {
  const int file = open(library.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return 0;
  }
  struct stat status {};
  const std::size_t size = fstat(file, &status) == 0 ? status.st_size : 0;
  void* const mapping = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  if (mapping == MAP_FAILED) {
    return 0;
  }
  const std::string_view bytes(static_cast<const char*>(mapping), size);
  int newest = 0;
  if (bytes.starts_with("\177ELF\2")) {
    for (std::size_t at = bytes.find(prefix); at != std::string_view::npos; at = bytes.find(prefix, at + 1)) {
      int version = 0;
      std::from_chars(bytes.data() + at + prefix.size(), bytes.data() + size, version);
      newest = std::max(newest, version);
    }
  }
  munmap(mapping, size);
  return newest;
}

int c_version(const std::string& folder) { return newest_version(folder + "/libc.so.6", "GLIBC_2."); }

int cxx_version(const std::string& folder) { return newest_version(folder + "/libstdc++.so.6", "GLIBCXX_3.4."); }

// The folders of a list such as LD_LIBRARY_PATH.
std::vector<std::string> folders_in(std::string_view list) {
  std::vector<std::string> folders;
  while (!list.empty()) {
    const std::size_t end = std::min(list.find(':'), list.size());
    if (end > 0) {
      folders.emplace_back(list.substr(0, end));
    }
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return folders;
}

// Whether the first C++ library in these folders is newer than the tarball's.
bool has_newer_cxx(const std::vector<std::string>& folders, const std::string& own) {
  for (const std::string& folder : folders) {
    if (const int version = cxx_version(folder); version > 0) {
      return version > cxx_version(own + "/libstdc++");
    }
  }
  return false;
}

}  // namespace

int main(int argc, char** argv) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address of our path as a number
  const std::string launcher = resolved(reinterpret_cast<const char*>(getauxval(AT_EXECFN)));
  const std::string own = folder_of(folder_of(launcher)) + "/lib/slotsim";
  const std::string machine = folder_of(resolved(machine_loader));
  const char* const users_path = std::getenv("LD_LIBRARY_PATH");
  std::vector<std::string> others = folders_in(users_path == nullptr ? "" : users_path);
  if (!machine.empty()) {
    others.push_back(machine);
  }

  // The loader takes $ORIGIN for the program's folder, whose own name may hold a colon.
  const bool uses_machine_c = !machine.empty() && c_version(machine) > c_version(own + "/libc");
  std::string path = uses_machine_c ? "$ORIGIN" : "$ORIGIN:$ORIGIN/libc";
  if (!has_newer_cxx(others, own)) {
    path += ":$ORIGIN/libstdc++";
  }
  for (const std::string& folder : others) {
    path += ":" + folder;
  }

  const std::string loader = uses_machine_c ? machine_loader : own + "/libc" + std::strrchr(machine_loader, '/');
  const std::string program = own + "/slotsim";
  std::vector<const char*> words{loader.c_str(),          "--library-path", path.c_str(),     "--preload",
                                 "libslotsim_preload.so", "--argv0",        launcher.c_str(), program.c_str()};
  words.insert(words.end(), argv + std::min(argc, 1), argv + argc + 1);
  if (access(program.c_str(), R_OK) == 0) {
    execv(loader.c_str(), const_cast<char* const*>(words.data()));
  }
  std::fprintf(stderr,
               "error: cannot start %s: %s; keep bin/ and lib/ of the tarball together, and link to bin/slotsim "
               "rather than copy it\n",
               program.c_str(), std::strerror(errno));
  return 1;
}
