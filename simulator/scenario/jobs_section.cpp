#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

using Law = workload::Durations::Law;

// Under horizon only the order of jobs matters, so times may be left out.
std::optional<Value> timing_key(Fields& fields, Capacity capacity, const std::string& key, const std::string& hint) {
  return capacity == Capacity::horizon ? fields.defaulted(key, "1")
                                       : fields.required(key, hint + " ('capacity: concurrent' needs it)");
}

workload::Durations read_scale_and_shape(const Value& value, Law law, const char* scale, const char* shape) {
  workload::Durations durations{.law = law};
  value.fields([&](Fields& fields) {
    if (const auto time = fields.required(scale, "a time")) {
      durations.scale = time->seconds(positive);
    }
    if (const auto number = fields.required(shape, "a number")) {
      durations.shape = number->number({.most = 100, .above_least = law == Law::pareto});
    }
  });
  return durations;
}

workload::Durations read_uniform(const Value& value) {
  if (!value.is(Node::Kind::list) || value.node().children.size() != 2) {
    value.must_be("a pair [shortest, longest]");
    return {};
  }
  const std::vector<Value> ends = value.items();
  const double shortest = ends[0].seconds();
  return {Law::uniform, shortest, ends[1].seconds({.least = shortest})};
}

workload::Durations read_durations(Fields& owner, Capacity capacity) {
  const auto value = timing_key(owner, capacity, "duration", "a time, or a law such as {exponential: 10m}");
  if (!value || !value->is(Node::Kind::map)) {
    return {.scale = value ? value->seconds() : 1};
  }
  if (value->node().children.size() != 1) {
    value->fault("'duration' takes one law: exponential, uniform, lognormal or pareto");
  }
  workload::Durations durations;
  value->fields([&](Fields& fields) {
    if (const auto mean = fields.optional("exponential")) {
      durations = {Law::exponential, mean->seconds(positive)};
    }
    if (const auto ends = fields.optional("uniform")) {
      durations = read_uniform(*ends);
    }
    if (const auto law = fields.optional("lognormal")) {
      durations = read_scale_and_shape(*law, Law::lognormal, "median", "sigma");
    }
    if (const auto law = fields.optional("pareto")) {
      durations = read_scale_and_shape(*law, Law::pareto, "min", "shape");
    }
  });
  return durations;
}

void read_bursts(Fields& fields, workload::ArrivalPattern& pattern) {
  const auto every = fields.required("every", "the mean time from one burst to the next");
  const auto length = fields.required("length", "the mean length of a burst");
  const auto times = fields.required("factor", "how many times faster jobs arrive in a burst");
  if (!every || !length || !times) {
    return;
  }
  pattern.burst_length = length->seconds(positive);
  // Thousands of bursts between two jobs would only cost time.
  pattern.burst_every =
      every->seconds({.least = std::max(pattern.burst_length, 1e-3 / pattern.rate), .above_least = true});
  pattern.burst_factor = times->number({.least = 1, .most = 1e6});
}

workload::ArrivalPattern read_arrivals(Fields& jobs, Capacity capacity) {
  workload::ArrivalPattern pattern{.place = jobs.place()};
  if (const auto rate = timing_key(jobs, capacity, "rate", "the arrivals per second")) {
    pattern.rate = rate->number(factor);
  }
  if (const auto daily = jobs.optional("daily")) {
    daily->fields([&](Fields& fields) {
      if (const auto swing = fields.required("swing", "how far the rate moves from its mean, from 0 to 1")) {
        pattern.daily_swing = swing->number({.most = 1});
      }
      pattern.daily_peak = fields.defaulted("peak", "14h").seconds({.most = 86'400});
    });
  }
  if (const auto bursts = jobs.optional("bursts")) {
    bursts->fields([&](Fields& fields) { read_bursts(fields, pattern); });
  }
  return pattern;
}

void read_class(Fields& fields, Capacity capacity, workload::JobClass& job_class) {
  job_class.name = fields.defaulted("name", job_class.name).text();
  job_class.share = fields.defaulted("share", "1").number(not_negative);
  job_class.slots = static_cast<std::int32_t>(fields.defaulted("slots", "1").integer(1, limits::slots_per_host));
  job_class.durations = read_durations(fields, capacity);
  if (const auto requirements = fields.optional("requires")) {
    for (const Value& entry : requirements->entries()) {
      job_class.requirements.push_back({entry.node().key, entry.texts()});
    }
  }
  if (const auto candidates = fields.optional("candidates")) {
    job_class.candidates = candidates->integer(1, limits::hosts);
  }
  if (const auto skew = fields.optional("skew")) {
    job_class.skew = skew->number({.most = 20});
    if (job_class.skew > 0 && !job_class.candidates) {
      skew->fault("'skew' shapes the draw of 'candidates', which this class does not have");
    }
  }
  if (const auto input = fields.optional("input")) {
    job_class.input_bytes = input->bytes();
  }
}

std::vector<workload::JobClass> read_classes(const Value& list, Capacity capacity) {
  std::vector<workload::JobClass> classes;
  std::set<std::string> names;
  const std::vector<Value> items = list.items();
  for (const Value& item : items) {
    workload::JobClass& job_class = classes.emplace_back();
    job_class.name = items.size() == 1 ? "all" : fmt::format("class-{}", classes.size() - 1);
    item.fields([&](Fields& fields) { read_class(fields, capacity, job_class); });
    if (!names.insert(job_class.name).second) {
      item.fault(fmt::format("two job classes are named '{}'", job_class.name));
    }
  }
  if (list.is(Node::Kind::list) && std::ranges::none_of(classes, &workload::JobClass::share)) {
    list.fault("'classes' needs a class with a share above 0");
  }
  return classes;
}

workload::Generator read_generator(Fields& jobs, Capacity capacity) {
  workload::Generator generator;
  if (const auto count = jobs.required("count", "how many jobs to generate")) {
    generator.count = count->integer(0, limits::jobs);
  }
  generator.arrivals = read_arrivals(jobs, capacity);
  const auto classes = capacity == Capacity::horizon ? jobs.optional("classes")
                                                     : jobs.required("classes", "list at least one, with a duration");
  if (classes) {
    generator.classes = read_classes(*classes, capacity);
  }
  return generator;
}

template <typename Spec>
Spec read_k_and_d(Fields& jobs) {
  Spec spec;
  if (const auto k = jobs.required("k", "each host is offered k times its slots")) {
    spec.k = k->integer(1, limits::jobs);
  }
  if (const auto d = jobs.required("d", "the most hosts that a job is eligible on")) {
    spec.d = d->integer(1, limits::hosts);
  }
  return spec;
}

workload::Timing read_timing(Fields& jobs, Capacity capacity) {
  return {read_arrivals(jobs, capacity), read_durations(jobs, capacity)};
}

GraphSpec read_graph_spec(Fields& jobs, Capacity capacity) {
  GraphSpec spec;
  if (const auto file = jobs.required("file", "a Matrix Market file or an edge list")) {
    spec.file = file->file();
  }
  if (const auto draw = jobs.optional("draw")) {
    spec.draw = draw->integer(0, limits::jobs);
  }
  spec.timing = read_timing(jobs, capacity);
  return spec;
}

JobsSpec read_source(Fields& jobs, Capacity capacity) {
  enum class Kind : std::uint8_t { generate, kd_graph, adversary, graph, trace };
  const std::size_t faults_before = jobs.reading().faults.size();
  const auto source = jobs.required("source", "say generate, kd-graph, adversary, graph or trace");
  const Kind kind = source ? source->one_of<Kind>({"generate", "kd-graph", "adversary", "graph", "trace"}) : Kind{};
  if (!source || jobs.reading().faults.size() > faults_before) {
    static_cast<void>(jobs.rest());  // which keys belong here depends on the source
    return {};
  }
  switch (kind) {
    case Kind::generate:
      return read_generator(jobs, capacity);
    case Kind::kd_graph: {
      auto graph = read_k_and_d<workload::KdGraph>(jobs);
      graph.timing = read_timing(jobs, capacity);
      return graph;
    }
    case Kind::adversary: {
      auto adversary = read_k_and_d<workload::AdversarySpec>(jobs);
      adversary.place = jobs.place();
      if (capacity != Capacity::horizon) {
        source->fault("the adversary needs 'capacity: horizon'");
      }
      return adversary;
    }
    case Kind::graph:
      return read_graph_spec(jobs, capacity);
    case Kind::trace:
      break;
  }
  return read_trace_options(jobs, capacity);
}

}  // namespace

JobsSpec read_jobs(const Value& jobs, Capacity capacity) {
  JobsSpec spec;
  jobs.fields([&](Fields& fields) { spec = read_source(fields, capacity); });
  return spec;
}

}  // namespace slotsim::scenario
