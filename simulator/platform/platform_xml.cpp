#include "platform/platform_xml.hpp"

#include <expat.h>
#include <fmt/core.h>
#include <strings.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <span>
#include <sstream>
#include <string_view>
#include <utility>

#include "model/limits.hpp"
#include "model/suggestion.hpp"
#include "platform/lenient_text.hpp"

// The newest Expat prefers 64-bit forms of its position calls, which older ones lack.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace slotsim::platform {
namespace {

namespace fs = std::filesystem;

std::string contents_of(const fs::path& path, const Place& named_at, std::string_view what) {
  constexpr std::uintmax_t most_bytes = 1U << 30U;
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  const std::ifstream file = error ? std::ifstream() : std::ifstream(path, std::ios::binary);
  if (!file.is_open() || size > most_bytes) {
    const std::string cause = error ? error.message() : size > most_bytes ? "it is over 1 GiB" : "Permission denied";
    throw InputError(named_at, fmt::format("cannot read {}: {}", what, cause));
  }
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

// "0-3,8" is 5 hosts. SimGrid reports what is malformed.
double hosts_in_radical(const std::string& radical) {
  double count = 0;
  std::istringstream ranges(radical);
  for (std::string range; std::getline(ranges, range, ',');) {
    double first = 0;
    double last = 0;
    char dash = 0;
    const bool is_range = static_cast<bool>(std::istringstream(range) >> first >> dash >> last);
    count += is_range ? std::max(last - first, 0.0) + 1 : 1;
  }
  return count;
}

bool is_zone(std::string_view element) { return element == "zone" || element == "AS"; }

std::optional<ProfileKind> kind_of_attribute(std::string_view element, std::string_view attribute) {
  if (element == "host" || element == "peer") {
    if (attribute == "speed_file" || attribute == "availability_file") {
      return ProfileKind::host_speed;
    }
    return attribute == "state_file" ? std::optional(ProfileKind::host_state) : std::nullopt;
  }
  static const std::map<std::string_view, ProfileKind> of_links{{"state_file", ProfileKind::link_state},
                                                                {"bandwidth_file", ProfileKind::bandwidth},
                                                                {"latency_file", ProfileKind::latency}};
  return element == "link" && of_links.contains(attribute) ? std::optional(of_links.at(attribute)) : std::nullopt;
}

// SimGrid reads bytes, whatever encoding a file declares.
int take_bytes_as_letters(void* /*data*/, const char* /*name*/, XML_Encoding* encoding) {
  std::iota(std::begin(encoding->map), std::end(encoding->map), 0);
  return XML_STATUS_OK;
}

class XmlScan {
 public:
  explicit XmlScan(const std::string& file)
      : original_(as_strict_xml(contents_of(file, {file}, "the platform file"))),
        xml_{.file = file, .text = original_},
        folders_{fs::path(file).parent_path()} {}

  PlatformXml run() && {
    if (original_.find('\0') != std::string::npos) {
      throw InputError({xml_.file}, "a platform file must be XML text in UTF-8; unpack or convert this one");
    }
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), &relay<&XmlScan::open>, &relay<&XmlScan::close>);
    XML_SetCharacterDataHandler(parser_.get(), &relay<&XmlScan::characters>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), &relay<&XmlScan::doctype>);
    XML_SetUnknownEncodingHandler(parser_.get(), take_bytes_as_letters, nullptr);
    const auto status = XML_Parse(parser_.get(), original_.data(), static_cast<int>(original_.size()), XML_TRUE);
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (status != XML_STATUS_OK) {
      throw InputError({xml_.file, here().line, XML_GetCurrentColumnNumber(parser_.get()) + 1},
                       fmt::format("broken XML: {}", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    }
    std::ranges::for_each(connections_, [this](const Tag& tag) { connect(tag); });
    return std::move(xml_);
  }

 private:
  struct Tag {
    std::map<std::string, std::string> attributes{};
    Place place{};
    std::string text{};

    [[nodiscard]] std::string operator[](const std::string& name) const {
      return attributes.contains(name) ? attributes.at(name) : "";
    }
  };

  // No exception may pass through Expat, which is C.
  template <auto Handler, typename... Arguments>
  static void relay(void* data, Arguments... arguments) {
    auto& scan = *static_cast<XmlScan*>(data);
    try {
      if (!scan.failure_) {
        (scan.*Handler)(arguments...);
      }
    } catch (...) {
      scan.failure_ = std::current_exception();
    }
  }

  [[nodiscard]] Place here() const { return {xml_.file, XML_GetCurrentLineNumber(parser_.get())}; }
  [[nodiscard]] std::size_t offset() const { return XML_GetCurrentByteIndex(parser_.get()); }

  void blank(std::size_t begin, std::size_t end) {
    std::ranges::replace_if(
        std::span(xml_.text).subspan(begin, end - begin), [](char letter) { return letter != '\n'; }, ' ');
  }

  void doctype(const char* /*name*/, const char* /*system*/, const char* /*id*/, int has_declarations) {
    has_doctype_ = true;
    if (has_declarations != 0) {
      throw InputError(here(), "declarations inside <!DOCTYPE> are not supported; remove the part in brackets");
    }
  }

  // SimGrid refuses all these too, but says only that it did not expect a '<'.
  void check_element(std::string_view element) {
    static const std::vector<std::string> known{"AS",       "ASroute",       "actor",       "argument",
                                                "backbone", "bypassASroute", "bypassRoute", "bypassZoneRoute",
                                                "cabinet",  "cluster",       "config",      "disk",
                                                "host",     "host_link",     "include",     "link",
                                                "link_ctn", "model_prop",    "mount",       "peer",
                                                "platform", "process",       "prop",        "random",
                                                "route",    "router",        "storage",     "storage_type",
                                                "trace",    "trace_connect", "zone",        "zoneRoute"};
    if (!std::exchange(has_root_, true) && element != "platform") {
      throw InputError(here(), fmt::format("expected the <platform> of a SimGrid file, not <{}>", element));
    }
    if (!has_doctype_) {
      throw InputError(here(), R"(put <!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd"> before <platform>)");
    }
    if (std::ranges::find(known, element) == known.end()) {
      throw InputError(here(), fmt::format("unknown element '{}'{}", element, did_you_mean(element, known)));
    }
  }

  void open(const char* name, const char** attributes) {
    const std::string_view element = name;
    Tag tag{.place = here()};
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
      tag.attributes.emplace(pair[0], pair[1]);
    }
    check_element(element);
    if (element == "config" || element == "trace" || element == "trace_connect") {
      taken_out_ = element;
      taken_out_from_ = offset();
      taken_out_to_ = offset() + XML_GetCurrentByteCount(parser_.get());
    }
    if (element == "trace") {
      trace_ = &(traces_[tag["id"]] = tag);
    } else if (element == "trace_connect") {
      connections_.push_back(tag);
    } else if (element == "prop" && taken_out_ == "config") {
      note_setting(tag);
    } else {
      note_hosts(element, tag);
      take_profiles(element, tag["id"], attributes);
    }
    if (is_zone(element)) {
      in_wifi_zone_.push_back(strcasecmp(tag["routing"].c_str(), "wifi") == 0);
    } else if (element == "link") {
      note_link(tag);
    }
  }

  void close(const char* name) {
    if (is_zone(name)) {
      in_wifi_zone_.pop_back();
    }
    if (name == taken_out_) {
      blank(taken_out_from_, std::max(taken_out_to_, offset() + XML_GetCurrentByteCount(parser_.get())));
      taken_out_.clear();
      trace_ = nullptr;
    }
  }

  void characters(const char* text, int size) {
    if (trace_ != nullptr) {
      trace_->text.append(text, size);
    }
  }

  void note_setting(const Tag& tag) {
    if (tag["id"] == "path") {
      folders_.push_back(folders_.front() / tag["value"]);
    } else {
      xml_.warnings.push_back(Place{xml_.file}.describe(
          fmt::format("the setting '{}' of <config> is not applied; slotsim chooses SimGrid's models", tag["id"])));
    }
  }

  void note_link(const Tag& tag) {
    const std::string id = tag["id"];
    xml_.link_lines.emplace(id, tag.place.line);
    if (!in_wifi_zone_.back()) {
      if (tag["sharing_policy"] == "WIFI") {
        xml_.link_faults[id] = R"(is a WIFI link outside a zone with routing="Wifi"; move it there, or make it SHARED)";
      }
    } else if (std::strtod(tag["bandwidth"].c_str(), nullptr) <= 0) {
      xml_.link_faults[id] = "is a WIFI link whose first bandwidth is not above 0; give it one that is";
    }
  }

  void note_hosts(std::string_view element, const Tag& tag) {
    if (element == "host" || element == "peer") {
      hosts_ += 1;
    } else if (element == "cluster" || element == "cabinet") {
      hosts_ += hosts_in_radical(tag["radical"]);
    } else if (!is_zone(element)) {
      return;
    }
    if (hosts_ > limits::hosts) {
      throw InputError(here(), fmt::format("a platform can have at most {} hosts", limits::hosts));
    }
    if (element == "cluster") {
      xml_.clusters.insert(tag["id"]);
    }
    xml_.lines.emplace(tag["id"], tag.place.line);
  }

  // Expat gives the attributes in order, so the n-th quoted text of the tag is the n-th value.
  void take_profiles(std::string_view element, const std::string& id, const char** attributes) {
    std::size_t end = offset();
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
      const std::size_t quote = original_.find_first_of("\"'", end);
      end = original_.find(original_[quote], quote + 1) + 1;
      if (const auto kind = kind_of_attribute(element, pair[0]); kind && *pair[1] != '\0') {
        blank(original_.rfind(pair[0], quote), end);
        // `availability_file` is an older name, and yields to `speed_file`.
        if (auto& profile = xml_.profiles[{*kind, id}]; !profile || std::string_view(pair[0]) != "availability_file") {
          profile = profile_file(pair[1], *kind, here());
        }
      }
    }
  }

  std::shared_ptr<const Profile> profile_file(const std::string& name, ProfileKind kind, const Place& named_at) {
    auto& profile = files_[{name, kind}];
    if (!profile) {
      std::error_code ignored;
      const auto holder = std::ranges::find_if(folders_, [&](auto& folder) { return exists(folder / name, ignored); });
      const std::string path = (holder == folders_.end() ? folders_.front() : *holder) / name;
      const std::string text = contents_of(path, named_at, "the profile " + path);
      profile = std::make_shared<Profile>(parse_profile(text, kind, {path, 1}));
      if (profile->steps.empty()) {
        xml_.warnings.push_back(
            named_at.describe(fmt::format("the profile {} has no steps, so it has no effect", path)));
      }
    }
    return profile;
  }

  void connect(const Tag& connection) {
    static const std::map<std::string, ProfileKind> kinds{
        {"", ProfileKind::host_state},         {"HOST_AVAIL", ProfileKind::host_state},
        {"SPEED", ProfileKind::host_speed},    {"LINK_AVAIL", ProfileKind::link_state},
        {"BANDWIDTH", ProfileKind::bandwidth}, {"LATENCY", ProfileKind::latency}};
    if (!kinds.contains(connection["kind"]) || !traces_.contains(connection["trace"])) {
      throw InputError(connection.place,
                       "<trace_connect> needs the id of a <trace>, and a kind of HOST_AVAIL, SPEED, LINK_AVAIL, "
                       "BANDWIDTH or LATENCY");
    }
    const ProfileKind kind = kinds.at(connection["kind"]);
    const Tag& trace = traces_.at(connection["trace"]);
    const std::string periodicity = trace["periodicity"];
    double period = 0;
    const char* const end = periodicity.data() + periodicity.size();
    if (std::from_chars(periodicity.data(), end, period).ptr != end) {
      throw InputError(trace.place, "the periodicity of a <trace> is a number of seconds, or -1 for none");
    }
    period = period > 0 ? period : never;
    auto& profile = xml_.profiles[{kind, connection["element"]}];
    if (trace["file"].empty()) {
      profile = std::make_shared<Profile>(parse_profile(trace.text, kind, trace.place, period));
      return;
    }
    profile = profile_file(trace["file"], kind, trace.place);
    const std::string warning = trace.place.describe(
        "as in SimGrid, the periodicity of a <trace> does not apply to its file; to repeat the file, put a "
        "PERIODICITY line in it");
    if (period != never && period != profile->period && std::ranges::count(xml_.warnings, warning) == 0) {
      xml_.warnings.push_back(warning);
    }
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
  std::string original_;
  PlatformXml xml_;
  std::vector<fs::path> folders_;  // where profile files are looked for
  std::exception_ptr failure_;
  bool has_doctype_ = false;
  bool has_root_ = false;
  double hosts_ = 0;
  std::vector<bool> in_wifi_zone_{false};  // for the platform and each open zone
  std::string taken_out_;                  // the open element that is to be blanked
  std::size_t taken_out_from_ = 0;
  std::size_t taken_out_to_ = 0;
  Tag* trace_ = nullptr;
  std::map<std::string, Tag> traces_;
  std::vector<Tag> connections_;
  std::map<std::pair<std::string, ProfileKind>, std::shared_ptr<const Profile>> files_;
};

}  // namespace

const Profile* PlatformXml::profile(ProfileKind kind, const std::string& name) const {
  const auto found = profiles.find({kind, name});
  return found == profiles.end() ? nullptr : found->second.get();
}

Place PlatformXml::place_of(const std::string& host, const std::string& zone) const {
  const auto found = lines.find(lines.contains(host) ? host : zone);
  return {file, found == lines.end() ? 0 : found->second};
}

PlatformXml read_platform_xml(const std::string& file) { return XmlScan(file).run(); }

}  // namespace slotsim::platform

#pragma GCC diagnostic pop
