

#include "scenario/sections.hpp"

namespace slotsim::scenario {
namespace {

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

workload::Generator read_generator(Fields& jobs, Scenario& scenario) {
  const Capacity capacity = scenario.rules.capacity;
  workload::Generator generator;
  if (const auto count = jobs.required("count", "how many jobs to generate")) {
    generator.count = count->integer(0, limits::jobs);
  }
  generator.arrivals = read_arrivals(jobs, capacity);
  const auto classes = capacity == Capacity::horizon ? jobs.optional("classes")
                                                     : jobs.required("classes", "list at least one, with a duration");
  if (classes) {
    generator.classes = read_classes(*classes, scenario);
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

TraceVariation read_variation(Fields& jobs) {
  TraceVariation variation;
  if (const auto shuffle = jobs.optional("shuffle")) {
    variation.shuffle = shuffle->flag();
  }
  if (const auto load = jobs.optional("fill_to")) {
    variation.fill_to = load->number(factor);
    variation.fill_place = load->place();
  }
  if (const auto jitter = jobs.optional("jitter")) {
    variation.jitter = jitter->seconds();
  }
  return variation;
}

JobsSpec read_source(Fields& jobs, Scenario& scenario) {
  const Capacity capacity = scenario.rules.capacity;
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
      return read_generator(jobs, scenario);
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
      if (!scenario.resources.empty()) {
        source->fault("the adversary's jobs take one slot and nothing else; remove 'resources'");
      }
      return adversary;
    }
    case Kind::graph:
      return read_graph_spec(jobs, capacity);
    case Kind::trace:
      break;
  }
  input::TraceOptions options = read_trace_options(jobs, scenario);
  scenario.variation = read_variation(jobs);
  return options;
}

}  // namespace

JobsSpec read_jobs(const Value& jobs, Scenario& scenario) {
  JobsSpec spec;
  jobs.fields([&](Fields& fields) { spec = read_source(fields, scenario); });
  return spec;
}

}  // namespace slotsim::scenario
