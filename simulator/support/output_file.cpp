#include "support/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "model/errors.hpp"

namespace slotsim::support {

OutputFile::OutputFile(const std::filesystem::path& path, std::filesystem::path shown)
    : shown_(std::move(shown)), descriptor_(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail();
  }
}

OutputFile::OutputFile(OutputFile&& other) noexcept
    : shown_(std::move(other.shown_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void OutputFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) {
    fail();
  }
}

void OutputFile::fail() const {
  const int cause = errno;
  throw RunError(
      fmt::format("{}: cannot write: {}; earlier results are unchanged", shown_.string(), std::strerror(cause)));
}

std::string safe_file_name(std::string_view text) {
  constexpr std::string_view unsafe = R"(/\:*?"<>|%)";
  std::string name;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < ' ' || byte == 0x7F || unsafe.find(letter) != std::string_view::npos ||
        (name.empty() && letter == '.')) {
      name += fmt::format("%{:02X}", byte);
    } else {
      name += letter;
    }
  }
  return name;
}

}  // namespace slotsim::support
