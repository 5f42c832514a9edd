#include "report/html/json_outline.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace slotsim::report::html {
namespace {

class OutlineScanner {
 public:
  explicit OutlineScanner(std::string_view list) : opening_("\"" + std::string(list) + "\":[") {}

  void take(char letter) {
    ++position_;
    if (in_text_) {
      in_text_ = escaped_ || letter != '"';
      escaped_ = !escaped_ && letter == '\\';
    } else if (letter == ' ' || letter == '\n' || letter == '\r' || letter == '\t') {
      return;
    } else if (letter == '{' || letter == '[') {
      open();
    } else if (letter == '}' || letter == ']') {
      close();
    } else {
      in_text_ = letter == '"';
    }
    if (!in_list_) {
      outline_.rest += letter;
      in_list_ = depth_ == list_depth && !in_text_ && letter == '[' && outline_.rest.ends_with(opening_);
    }
  }

  JsonOutline finish() && { return std::move(outline_); }

 private:
  static constexpr int list_depth = 2;

  void open() {
    if (in_list_ && depth_ == list_depth) {
      outline_.entries.push_back({position_ - 1});
    }
    outline_.deepest = std::max(outline_.deepest, ++depth_);
  }

  void close() {
    in_list_ = in_list_ && depth_ > list_depth;
    if (--depth_ == list_depth && in_list_) {
      outline_.entries.back().size = position_ - outline_.entries.back().start;
    }
  }

  std::string opening_;
  JsonOutline outline_;
  std::size_t position_ = 0;
  int depth_ = 0;
  bool in_text_ = false;
  bool escaped_ = false;
  bool in_list_ = false;
};

}  // namespace

JsonOutline outline_of(std::istream& file, std::string_view list) {
  OutlineScanner scanner(list);
  std::string block(1 << 16, '\0');
  while (file.read(block.data(), std::ssize(block)).gcount() > 0) {
    std::for_each_n(block.begin(), file.gcount(), [&](char letter) { scanner.take(letter); });
  }
  return std::move(scanner).finish();
}

}  // namespace slotsim::report::html
