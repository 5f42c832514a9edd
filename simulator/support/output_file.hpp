#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace slotsim::support {

// A file that reports every failed write as a RunError. It is whole only once `close` has returned.
class OutputFile {
 public:
  // Messages name `shown`: the place that the file is meant for.
  OutputFile(const std::filesystem::path& path, std::filesystem::path shown);
  OutputFile(OutputFile&& other) noexcept;
  ~OutputFile();

  void write(std::string_view bytes);
  void close();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path shown_;
  int descriptor_;
};

// `text` as one path component: bytes that are unsafe there, and a leading dot, become %XX.
[[nodiscard]] std::string safe_file_name(std::string_view text);

}  // namespace slotsim::support
