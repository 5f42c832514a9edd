#include "tests/helpers/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace slotsim::testing {

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "slotsim-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::runtime_error("cannot make a temporary folder");
  }
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::path(const std::string& name) const { return name.empty() ? folder_ : folder_ / name; }

std::string Scratch::write(const std::string& name, std::string_view content) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

std::string Scratch::read(const std::string& name) const { return read_file(path(name)); }

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path);
  }
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

bool has_public_data() {
  const char* folder = std::getenv("SLOTSIM_DATA");
  return folder != nullptr && std::filesystem::is_directory(folder);
}

std::string public_data(const std::string& name) {
  const char* folder = std::getenv("SLOTSIM_DATA");
  return std::filesystem::absolute(folder == nullptr ? "." : folder) / name;
}

std::string source_file(const std::string& name) { return std::string(SLOTSIM_SOURCE_DIR "/") + name; }

}  // namespace slotsim::testing
