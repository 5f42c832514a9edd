#include "input/slurm/sacct_demands.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "input/slurm/node_list.hpp"
#include "input/slurm/slurm_resources.hpp"
#include "input/table/cell_parser.hpp"
#include "input/text/words.hpp"
#include "model/suggestion.hpp"

namespace slotsim::input {
namespace {

// The items of a TRES list that sacct has not cut short.
std::string_view whole_items(std::string_view list) {
  const std::size_t comma = list.rfind(',');
  return is_cut_short(list) ? list.substr(0, comma == std::string_view::npos ? 0 : comma) : list;
}

std::optional<std::int64_t> size_of_node_list(std::string_view list) {
  std::int64_t nodes = 0;
  try {
    for_each_node_name(list, {}, [&](const std::string& /*name*/) { ++nodes; });
  } catch (const InputError&) {
    return std::nullopt;
  }
  return nodes;
}

}  // namespace

SacctDemands::SacctDemands(const SacctSource& source, const TraceOptions& options, SacctNotes& notes)
    : source_(source),
      options_(options),
      notes_(notes),
      // Where widths are fixed, AllocTRES is nearly always cut short.
      granted_{.cpus = source.has_fixed_widths() ? fields({"NCPUS", "AllocCPUS", "ReqCPUS", "AllocTRES", "ReqTRES"})
                                                 : fields({"NCPUS", "AllocCPUS", "AllocTRES", "ReqCPUS", "ReqTRES"}),
               .nodes = fields({"NNodes", "AllocNodes", "AllocTRES", "NodeList", "ReqNodes", "ReqTRES"}),
               .memory = fields({"AllocTRES", "ReqMem", "ReqTRES"}),
               .gpus = fields({"AllocGRES", "AllocTRES", "ReqGRES", "ReqTRES"})},
      requested_(requested_fields()),
      whole_nodes_(options.node_sizes),
      tasks_(source.first_of({"NTasks"})) {}

SacctDemands::Fields SacctDemands::fields(std::initializer_list<const char*> names) const {
  Fields found;
  for (const std::string_view name : names) {
    if (const Column column = source_.header().find(name)) {
      const Spelling spelling = name.ends_with("TRES")   ? Spelling::tres
                                : name.ends_with("GRES") ? Spelling::gres
                                : name == "NodeList"     ? Spelling::node_list
                                                         : Spelling::plain;
      found.push_back({*column, spelling, name.starts_with("Req")});
    }
  }
  return found;
}

SacctDemands::FieldSet SacctDemands::requested_fields() const {
  const auto requests_among = [](const Fields& all) {
    Fields requests = all;
    std::erase_if(requests, [](const Field& field) { return !field.is_request; });
    return requests.empty() ? all : requests;
  };
  return {requests_among(granted_.cpus), fields({"NNodes", "AllocNodes", "AllocTRES", "ReqNodes", "ReqTRES"}),
          requests_among(granted_.memory), requests_among(granted_.gpus)};
}

void SacctDemands::describe_slots(TextReader& reader) {
  const Header& header = source_.header();
  const auto mapped = options_.columns.find("slots");
  if (mapped == options_.columns.end()) {
    is_added_[slots_part] = !header.find("cpus") && !fields_->cpus.empty();
    if (!header.find("cpus") && fields_->cpus.empty()) {
      reader.warn(header.place().line, "the dump has no NCPUS, so every job takes one slot");
    }
    mapped_slots_ = header.find("cpus");
    return;
  }
  mapped_slots_ = header.find(mapped->second);
  is_added_[slots_part] = slots_are_gpus_ = !mapped_slots_ && name_key(mapped->second) == "gpus";
  if (slots_are_gpus_ && fields_->gpus.empty()) {
    throw InputError(header.place(), fmt::format("'slots: gpus' needs the field AllocTRES; {}", sacct_advice));
  }
}

void SacctDemands::describe_resources(TextReader& reader) {
  for (const Resource& resource : options_.resources) {
    const bool is_memory = resource.name == "memory";
    if ((!is_memory && resource.name != "gpu") || options_.resource_columns.contains(resource.name)) {
      continue;
    }
    const bool is_given = !(is_memory ? fields_->memory : fields_->gpus).empty();
    is_added_[is_memory ? memory_part : gpu_part] = is_given;
    if (!is_given) {
      reader.warn(source_.header().place().line,
                  fmt::format("the dump has no AllocTRES, so no job takes any '{}'", resource.name));
    }
    gpus_are_devices_ = gpus_are_devices_ || (!is_memory && resource.has_devices());
  }
}

void SacctDemands::describe(std::vector<std::string>& names, Dialect& dialect, TextReader& reader) {
  describe_slots(reader);
  dialect.columns["slots"] = "cpus";
  if (is_added_[slots_part]) {
    names.emplace_back(slots_are_gpus_ ? "gpus" : "cpus");
  }
  describe_resources(reader);
  if (const auto mapped = options_.columns.find("nodes"); mapped != options_.columns.end()) {
    mapped_nodes_ = source_.header().find(mapped->second);
  }
  is_added_[nodes_part] = options_.multi_host && !mapped_nodes_;
  is_added_[exclusive_part] = options_.multi_host && (is_added_[memory_part] || options_.as_submitted.value_or(false));
  constexpr std::array<const char*, parts> roles{"slots", "nodes", "exclusive", "resources.memory", "resources.gpu"};
  for (std::size_t part = nodes_part; part < parts; ++part) {
    if (is_added_[part]) {
      names.push_back(dialect.columns[roles[part]] = fmt::format("({})", roles[part]));
    }
  }
}

void SacctDemands::refuse(const Row& row, const Field& field, const char* expected) const {
  throw BadRow(fmt::format("{} in the column {} is not {}", shown(row.cells[field.column]),
                           shown(source_.header().names()[field.column]), expected));
}

void SacctDemands::refuse_cut(const Row& row, const Field& field) const {
  throw InputError({options_.file, row.line},
                   fmt::format("{} is cut short at {}; {}", source_.header().names()[field.column],
                               shown(row.cells[field.column]), sacct_advice));
}

SacctDemands::Count SacctDemands::cpus(const Row& row, bool are_slots) const {
  for (const Field& field : fields_->cpus) {
    const std::string_view cell = row.cells[field.column];
    const bool is_tres = field.spelling == Spelling::tres;
    if (is_absent(cell)) {
      return std::nullopt;
    }
    if (is_cut_short(cell) && !(is_tres && tres_value(whole_items(cell), "cpu"))) {
      continue;
    }
    const Count count = is_tres ? tres_count(whole_items(cell), "cpu") : slurm_count(cell);
    if (!count) {
      refuse(row, field, "a count of CPUs");
    }
    return count;
  }
  if (are_slots) {
    refuse_cut(row, fields_->cpus.front());
  }
  return std::nullopt;
}

// 0 where the field does not tell, and nothing where it cannot be read.
SacctDemands::Count SacctDemands::nodes_in(const Row& row, const Field& field) const {
  const std::string_view cell = row.cells[field.column];
  if (field.spelling == Spelling::tres) {
    return tres_count(whole_items(cell), "node");
  }
  if (is_absent(cell) || is_cut_short(cell)) {
    return 0;
  }
  return field.spelling == Spelling::node_list ? size_of_node_list(cell) : slurm_count(cell.substr(0, cell.find('-')));
}

SacctDemands::Count SacctDemands::nodes(const Row& row) {
  Count rough;  // from 1.5K or 2-4, in case no other field is exact
  bool is_range = false;
  for (const Field& field : fields_->nodes) {
    const std::string_view cell = row.cells[field.column];
    const Count count = nodes_in(row, field);
    if (!count) {
      refuse(row, field, field.spelling == Spelling::node_list ? "a list of nodes" : "a count of nodes");
    }
    if (*count == 0 || (rough && field.is_request)) {
      continue;
    }
    if (field.spelling != Spelling::plain || parse_digits(cell)) {
      return count;
    }
    if (!rough) {
      rough = count;
      is_range = cell.find('-') != std::string_view::npos;
    }
  }
  if (is_range) {
    notes_.add("the number of nodes is a range such as 2-4, and its lower end is used", row.line);
  }
  return rough;
}

std::int64_t SacctDemands::nodes_or_one(const Row& row) {
  const Count count = nodes(row);
  if (!count) {
    notes_.add("memory or GPUs are given for each node, and one node is assumed; add NNodes to the dump", row.line);
  }
  return count.value_or(1);
}

// Nothing if the field is cut short before it tells.
SacctDemands::Count SacctDemands::gpus_in(const Row& row, const Field& field) {
  const std::string_view cell = row.cells[field.column];
  const bool is_tres = field.spelling == Spelling::tres;
  if (is_cut_short(cell) && !(is_tres && tres_value(whole_items(cell), "gres/gpu"))) {
    return std::nullopt;
  }
  if (is_tres) {
    const Count count = tres_count(whole_items(cell), "gres/gpu");
    if (!count) {
      refuse(row, field, "a count of GPUs");
    }
    return count;
  }
  const std::optional<GpuRequest> request = gres_request(cell);
  if (!request) {
    refuse(row, field, "a count of GPUs");
  }
  if (request->per_job > 0 || request->per_node + request->per_socket + request->per_task == 0) {
    return request->per_job;
  }
  if (request->per_node > 0) {
    return request->per_node * nodes_or_one(row);
  }
  if (const Count tasks = tasks_ ? slurm_count(row.cells[*tasks_]) : std::nullopt; tasks > 0 && request->per_task > 0) {
    return request->per_task * *tasks;
  }
  const Field& last = fields_->gpus.back();
  if (last.spelling == Spelling::tres && last.is_request) {
    if (const Count total = gpus_in(row, last); total > 0) {
      return total;
    }
  }
  notes_.add("GPUs are given for each task or socket, and each node is assumed to have one of those", row.line);
  return std::max(request->per_task, request->per_socket) * nodes_or_one(row);
}

// A site that does not list gres/gpu in AccountingStorageTRES has its GPUs in the GRES fields only.
std::int64_t SacctDemands::gpus(const Row& row, bool are_slots) {
  const Field* cut = nullptr;
  bool tres_has_none = false;
  for (const Field& field : fields_->gpus) {
    const bool is_tres = field.spelling == Spelling::tres;
    if (is_tres && tres_has_none) {
      continue;
    }
    const Count count = gpus_in(row, field);
    if (count > 0) {
      return *count;
    }
    if (!count && &field == fields_->gpus.data()) {
      cut = &field;
    }
    tres_has_none = tres_has_none || (is_tres && count && !is_absent(row.cells[field.column]));
  }
  if (cut != nullptr && are_slots) {
    refuse_cut(row, *cut);
  }
  if (cut != nullptr) {
    notes_.add("sacct has cut short the field that lists GPUs, so the job takes none; use --parsable2", row.line);
  }
  return 0;
}

// The job's total in bytes; 0 for all the memory of its nodes.
std::optional<double> SacctDemands::memory(const Row& row) {
  std::optional<double> bytes;
  bool is_cut = false;
  bool got_none = false;  // a request of 0 then only shows that the cluster does not schedule memory
  for (const Field& field : fields_->memory) {
    const std::string_view cell = row.cells[field.column];
    const bool is_tres = field.spelling == Spelling::tres;
    const std::string_view text = is_tres ? tres_value(whole_items(cell), "mem").value_or("") : cell;
    if (is_absent(text) || is_cut_short(text)) {
      is_cut = is_cut || is_cut_short(cell);
      got_none = got_none || (is_tres && !field.is_request && !is_absent(cell) && !is_cut_short(cell));
      continue;
    }
    const std::optional<SlurmMemory> request = slurm_memory(text);
    if (!request) {
      refuse(row, field, "an amount of memory such as 4000Mc, 16Gn or 16G");
    }
    if (request->bytes > 0) {
      const std::int64_t times = request->per == SlurmMemory::Per::cpu    ? cpus(row, false).value_or(1)
                                 : request->per == SlurmMemory::Per::node ? nodes_or_one(row)
                                                                          : 1;
      return request->bytes * static_cast<double>(times);
    }
    bytes = 0;
  }
  if (is_cut && !bytes) {
    notes_.add("sacct has cut short the field that gives memory, so the job takes none; use --parsable2", row.line);
  }
  return got_none ? std::nullopt : bytes;
}

// sacct has no field for --exclusive. It shows as more CPUs than were asked for, but so does rounding up to whole
// cores.
bool SacctDemands::had_whole_nodes(const Row& row) {
  fields_ = &requested_;
  const Count asked = cpus(row, false);
  fields_ = &granted_;
  const Count got = cpus(row, false);
  if (!asked || asked == 0 || got <= asked) {
    return false;
  }
  if (options_.node_sizes.empty()) {
    notes_.add(
        "the job got more CPUs than it asked for, so it is taken as exclusive; where cores have several "
        "threads, give the CPUs of each kind of node in 'node_sizes'",
        row.line);
    return true;
  }
  return whole_nodes_.add_up_to(*got, nodes(row).value_or(1));
}

SacctDemands::Count SacctDemands::read_slots(Row& row) {
  Count slots = 1;
  if (is_added_[slots_part]) {
    slots = slots_are_gpus_ ? gpus(row, true) : cpus(row, true);
  } else if (mapped_slots_) {
    slots = slurm_count(row.cells[*mapped_slots_]);
  }
  if (slots) {
    texts_[slots_part] = std::to_string(*slots);
    if (mapped_slots_) {
      row.cells[*mapped_slots_] = texts_[slots_part];  // 2K is 2048
    }
  }
  return slots;
}

void SacctDemands::read_memory(const Row& row) {
  const std::optional<double> bytes = memory(row);
  texts_[memory_part] = fmt::format("{:.0f}", bytes.value_or(0));
  texts_[exclusive_part] = bytes == 0 ? "true" : "false";
  if (bytes == 0) {
    notes_.add(
        options_.multi_host
            ? "a memory of 0 asks for all of each node, so the job gets its nodes to itself; if the cluster does "
              "not schedule memory, leave 'memory' out of 'resources'"
            : "a memory of 0 asks for all of each node, which needs 'multi_host: true'; the job takes none",
        row.line);
  }
}

// Slurm may give the nodes of a job different shares. Here each has a slot at least, and all have as many GPUs.
void SacctDemands::read_nodes_and_gpus(const Row& row, Count slots) {
  std::int64_t devices = is_added_[gpu_part] ? gpus(row, false) : 0;
  Count count = is_added_[nodes_part] ? nodes(row) : mapped_nodes_ ? slurm_count(row.cells[*mapped_nodes_]) : 1;
  if (is_added_[nodes_part] && slots > 0 && count > slots) {
    notes_.add("the job has more nodes than slots, so it takes one node for each slot", row.line);
    count = slots;
  }
  if (options_.multi_host && gpus_are_devices_ && devices > 0) {
    if (!count && is_added_[nodes_part]) {
      notes_.add("the job has GPUs and no number of nodes, so it takes one node; add NNodes to the dump", row.line);
      count = 1;
    }
    if (count > 0 && devices % *count != 0) {
      notes_.add("the job's GPUs do not divide by its nodes, so they are rounded up until they do", row.line);
      devices += *count - devices % *count;
    }
  }
  texts_[nodes_part] = count ? std::to_string(*count) : "any";
  texts_[gpu_part] = std::to_string(devices);
}

void SacctDemands::complete(Row& row) {
  for (std::string& text : texts_) {
    text.clear();
  }
  if (row.no_job.empty()) {
    // What an exclusive job got depends on which nodes it had, and one that was cancelled got nothing.
    const bool is_exclusive = options_.as_submitted.value_or(false) && options_.multi_host &&
                              !options_.reads_cancelled && had_whole_nodes(row);
    fields_ = is_exclusive || options_.reads_cancelled ? &requested_ : &granted_;
    const Count slots = read_slots(row);
    if (slots != 0 && is_added_[memory_part]) {
      read_memory(row);
    }
    if (slots != 0 && (options_.multi_host || is_added_[gpu_part])) {
      read_nodes_and_gpus(row, slots);
    }
    if (is_exclusive) {
      texts_[exclusive_part] = "true";
    }
    if (mapped_nodes_ && parse_digits(texts_[nodes_part])) {
      row.cells[*mapped_nodes_] = texts_[nodes_part];
    }
  }
  for (std::size_t part = 0; part < parts; ++part) {
    if (is_added_[part]) {
      row.cells.emplace_back(texts_[part]);
    }
  }
}

}  // namespace slotsim::input
