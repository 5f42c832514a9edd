#include <fmt/core.h>

#include "policies/queue/priorities.hpp"
#include "scenario/python_classes.hpp"
#include "scenario/sections.hpp"
#include "scenario/slurm_section.hpp"

namespace slotsim::scenario {
namespace {

void read_limit(Fields& fields, Scenario& scenario, Limit& limit) {
  constexpr std::int64_t most_slots = limits::hosts * limits::slots_per_host;
  limit.place = fields.place();
  if (const auto per = fields.required("per", "say user, account, class, queue, or a label that jobs require")) {
    limit.per = per->text();
  }
  const auto jobs = fields.optional("running_jobs");
  const auto slots = fields.optional("slots");
  const auto resources = fields.optional("resources");
  limit.running_jobs = jobs ? static_cast<double>(jobs->integer(0, limits::jobs)) : never;
  limit.slots = slots ? static_cast<double>(slots->integer(0, most_slots)) : never;
  if (resources) {
    limit.resources.assign(scenario.resources.size(), never);
    for_each_resource(*resources, scenario, [&](ResourceId id, const Value& entry) {
      limit.resources[id] = read_quantity(entry, scenario.resources[id]);
    });
  }
  if (!jobs && !slots && !resources) {
    fields.fault("a limit needs 'running_jobs', 'slots' or 'resources'");
  }
}

void read_priority_column(Scenario& scenario) {
  if (auto* trace = std::get_if<input::TraceOptions>(&scenario.jobs)) {
    trace->reads_priorities = true;
  }
}

void read_priority(const Value& value, Scenario& scenario, Queue& queue) {
  if (value.is(Node::Kind::map)) {
    value.fields([&](Fields& fields) {
      if (const auto python = read_python_priority(fields)) {
        queue.priority = "python";
        queue.priority_library = python->file;
        queue.priority_class = python->name;
        read_priority_column(scenario);
        return;
      }
      const auto library = fields.optional("plugin");
      const auto multifactor = fields.optional("multifactor");
      if (library.has_value() == multifactor.has_value()) {
        fields.fault("give either 'multifactor', or 'plugin' with the shared library of the priority");
      }
      queue.priority = multifactor ? "multifactor" : "plugin";
      queue.priority_library = library ? library->file() : "";
      if (multifactor) {
        read_multifactor(*multifactor, queue.multifactor);
      }
    });
    return;
  }
  if (value.is(Node::Kind::text) && value.text() == "multifactor") {
    value.fault("'multifactor' needs its weights, as in {multifactor: {weights: {fair_share: 10000, age: 1000}}}");
    return;
  }
  const std::vector<std::string> names = policies::priority_names();
  queue.priority = names[value.choice(names)];
  queue.priority_library.clear();
  if (queue.priority == "column") {
    read_priority_column(scenario);
  }
}

// The keys that a policy may have of its own. `queue` keeps what is not mentioned.
void read_queue_rules(Fields& fields, Scenario& scenario, Queue& queue) {
  queue.place = fields.place();
  if (const auto order = fields.optional("order")) {
    queue.order = order->one_of<QueueOrder>({"fifo", "skip-ahead", "easy", "conservative", "slurm"});
  }
  if (const auto priority = fields.optional("priority")) {
    read_priority(*priority, scenario, queue);
  }
  if (const auto backfill = fields.optional("backfill")) {
    queue.backfill = backfill->one_of<BackfillOrder>({"priority", "shortest"});
    if (queue.backfill == BackfillOrder::shortest &&
        (queue.order == QueueOrder::fifo || queue.order == QueueOrder::slurm)) {
      fields.reading().warnings.push_back(backfill->place().describe(fmt::format(
          "'backfill' has no effect with 'order: {}'", queue.order == QueueOrder::fifo ? "fifo" : "slurm")));
    }
  }
  if (const auto estimates = fields.optional("estimates")) {
    queue.estimates = estimates->one_of<Estimates>({"requested", "exact", "learned"});
  }
  if (const auto after = fields.optional("oldest_first_after")) {
    queue.oldest_first_after = after->seconds();
  }
  if (const auto list = fields.optional("limits")) {
    queue.limits.clear();
    for (const Value& item : list->items()) {
      item.fields([&](Fields& limit) { read_limit(limit, scenario, queue.limits.emplace_back()); });
    }
  }
  if (const auto per_partition = fields.optional("per_partition")) {
    queue.per_partition = per_partition->flag();
  }
  if (const auto slurm = fields.optional("slurm")) {
    read_slurm_settings(*slurm, queue.slurm);
  }
}

// In a log with partitions, a job that waits for one of them never held up the others.
bool has_partitions(const Scenario& scenario) {
  const auto* trace = std::get_if<input::TraceOptions>(&scenario.jobs);
  return trace != nullptr && trace->required_labels.contains("partition");
}

Queue read_queue(const std::optional<Value>& value, Scenario& scenario) {
  const bool has_order = value && value->node().find("order") != nullptr;
  Queue queue{.per_partition = !has_order && has_partitions(scenario)};
  if (value) {
    value->fields([&](Fields& fields) {
      if (queue.per_partition) {
        static_cast<void>(fields.defaulted("per_partition", "true"));  // the resolved scenario will have an order
      }
      static_cast<void>(fields.defaulted("order", "fifo"));
      read_queue_rules(fields, scenario, queue);
      if (const auto wait = fields.optional("max_wait")) {
        queue.max_wait = wait->seconds();
      }
    });
  }
  return queue;
}

}  // namespace

void read_when_full(Fields& top, Scenario& scenario) {
  const auto when_full = top.optional("when_full");
  const auto settings = top.optional("queue");
  const Queue queue = read_queue(settings, scenario);
  if (when_full && when_full->choice({"reject", "queue"}) == 1) {
    scenario.rules.queue = queue;
    if (auto* trace = std::get_if<input::TraceOptions>(&scenario.jobs); trace != nullptr && !trace->as_submitted) {
      trace->as_submitted = queue.order == QueueOrder::slurm;
    }
    if (scenario.rules.capacity == Capacity::horizon) {
      when_full->fault("a queue needs 'capacity: concurrent': under horizon no slot ever returns");
    }
  } else if (settings && when_full) {
    top.reading().warnings.push_back(settings->place().describe("'queue' has no effect with 'when_full: reject'"));
    scenario.ignores_queues = true;
  } else if (settings) {
    settings->fault("'queue' needs 'when_full: queue'");
  }
}

std::optional<Queue> read_policy_queue(const Value& value, Scenario& scenario) {
  Queue queue = scenario.rules.queue.value_or(Queue{});
  value.fields([&](Fields& fields) {
    read_queue_rules(fields, scenario, queue);
    if (value.node().find("max_wait") != nullptr) {
      fields.optional("max_wait")
          ->fault(
              "all policies share 'max_wait', since it sets the optimum that they are held against; compare values of "
              "it "
              "with a sweep of queue.max_wait");
    }
    if (!scenario.rules.queue && !scenario.ignores_queues) {
      value.fault("a policy's 'queue' needs 'when_full: queue'");
    }
  });
  return scenario.rules.queue ? std::optional(queue) : std::nullopt;
}

}  // namespace slotsim::scenario
