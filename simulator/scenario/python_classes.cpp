#include "scenario/python_classes.hpp"

namespace slotsim::scenario {
namespace {

policies::PythonClass read_python_class(Fields& fields, const std::string& file_key, const std::string& base) {
  const std::size_t faults_before = fields.reading().faults.size();
  const auto file = fields.required(file_key, "the Python file, such as mine.py");
  const auto name = fields.required("class", "the class in that file that derives from slotsim." + base);
  policies::PythonClass source{file ? file->file() : "", name ? name->text() : "", base, fields.place()};
  if (file && name && fields.reading().faults.size() == faults_before) {
    try {
      policies::load_python_class(source);
    } catch (const InputError& error) {
      name->add_fault(error);
    }
  }
  return source;
}

}  // namespace

void read_python_policy(Fields& fields, policies::PolicySpec& spec) {
  const policies::PythonClass source = read_python_class(fields, "file", "Policy");
  spec.options = {{"file", source.file, source.place}, {"class", source.name, source.place}};
  spec.label = spec.label.empty() ? source.name : spec.label;
}

std::optional<policies::PythonClass> read_python_priority(Fields& fields) {
  const bool has_file = fields.optional("python").has_value();
  const bool has_class = fields.optional("class").has_value();
  return has_file || has_class ? std::optional(read_python_class(fields, "python", "Priority")) : std::nullopt;
}

}  // namespace slotsim::scenario
