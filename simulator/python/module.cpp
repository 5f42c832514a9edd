// slotsim._native. The package's Python half calls most of it only in a process that it has forked for the purpose.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <exception>

#include "cli/embedding.hpp"
#include "python/bridge.hpp"
#include "python/episodes.hpp"
#include "python/lifetime.hpp"
#include "python/views.hpp"
#include "report/files/job_log.hpp"
#include "report/text/text.hpp"
#include "scenario/overrides.hpp"

namespace slotsim::python {
namespace {

// A file's name need not be UTF-8.
std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

nb::object text_of(std::string_view bytes) {
  return nb::steal(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

void raise_as(const char* type, const std::exception& error) {
  const nb::object errors = nb::module_::import_("slotsim.errors");
  PyErr_SetObject(errors.attr(type).ptr(), text_of(error.what()).ptr());
}

void translate_errors(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const RunError& error) {
    raise_as("RunError", error);
  }
}

// `content` stands in for the file. Each replacement is a path and its value, as YAML.
scenario::Source make_source(const nb::bytes& name, const std::optional<std::string>& content,
                             const std::vector<std::pair<std::string, std::string>>& replacements,
                             const std::vector<std::string>& assignments) {
  const std::string file = string_of(name);
  scenario::Source source =
      content ? scenario::Source{file, scenario::parse_flag_value(*content, file)} : scenario::load_source(file);
  for (const auto& [path, value] : replacements) {
    scenario::set_path(source.document, path, scenario::parse_flag_value(value, path));
  }
  for (const std::string& assignment : assignments) {
    scenario::apply_assignment(source.document, assignment);
  }
  return source;
}

// The exit code, and the message of the error that ended it.
nb::tuple call_program(const std::vector<nb::bytes>& words, const std::vector<std::string>& program,
                       const scenario::Source* source) {
  std::vector<std::string> arguments(words.size());
  std::ranges::transform(words, arguments.begin(), string_of);
  cli::embedding() = {.program = program};
  if (source != nullptr) {
    cli::embedding().source = [source] { return *source; };
  }
  std::string message;
  const int code = cli::run_program(arguments, [&](std::string_view text) { message = report::printable(text); });
  cli::embedding() = {};
  tell_python_of_forks(false);
  return nb::make_tuple(code, text_of(message));
}

void bind_episodes(nb::module_& module) {
  const auto observation = [](const Turns& turns) {
    return nb::ndarray<nb::numpy, const float>(turns.observation().data(), {turns.actions(), turns.features()});
  };
  const auto mask = [](const Turns& turns) {
    return nb::ndarray<nb::numpy, const std::int8_t>(turns.mask().data(), {turns.actions()});
  };
  nb::class_<Turns>(module, "Turns")
      .def(nb::init<int, std::size_t, std::size_t, bool>())
      .def("observation", observation, nb::rv_policy::reference_internal)
      .def("mask", mask, nb::rv_policy::reference_internal)
      .def("answer", &Turns::answer)
      .def("wait", &Turns::wait, nb::call_guard<nb::gil_scoped_release>())
      .def("is_over", &Turns::is_over)
      .def("take_reward", &Turns::take_reward)
      .def("end_episode", &Turns::end_episode);
  module.attr("ABANDON") = Turns::abandon;
  nb::class_<Episodes>(module, "Episodes")
      .def(nb::init<scenario::Source, bool, bool>())
      .def("hosts", &Episodes::hosts)
      .def("features", &Episodes::features)
      .def("warnings", &Episodes::warnings)
      .def("play", &Episodes::play);
}

void bind_module(nb::module_& module) {
  policies::python_bridge() = &bridge();
  nb::register_exception_translator(translate_errors);
  module.attr("VERSION") = report::version();
  const nb::class_<scenario::Source> source(module, "Source");
  module.def("make_source", make_source, nb::arg("file"), nb::arg("content").none(), nb::arg("replacements"),
             nb::arg("assignments"));
  module.def("call_program", call_program, nb::arg("arguments"), nb::arg("program"), nb::arg("source").none());
  module.def("job_log_name", report::job_log_name);
  module.def("die_with", die_with);
  bind_views(module);
  bind_episodes(module);
}

}  // namespace
}  // namespace slotsim::python

// NOLINTNEXTLINE: the macro's own code
NB_MODULE(_native, module) { slotsim::python::bind_module(module); }
