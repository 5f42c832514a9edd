// The Briefing that every policy gets. It writes down each option and each fact about the future that it hands out.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "policies/policy.hpp"
#include "policies/registry.hpp"

namespace slotsim::policies {

class RecordedBriefing final : public Briefing {
 public:
  RecordedBriefing(const PolicySpec& spec, const PolicyInputs& inputs) : spec_(spec), inputs_(inputs) {}

  [[nodiscard]] std::size_t host_count() const override { return inputs_.instance.hosts.size(); }
  [[nodiscard]] HostState host(HostId host) const override;
  [[nodiscard]] std::string host_name(HostId host) const override;
  [[nodiscard]] std::optional<std::string> host_label(HostId host, std::string_view key) const override;
  [[nodiscard]] Capacity capacity() const override { return inputs_.instance.rules.capacity; }
  [[nodiscard]] Objective objective() const override { return inputs_.instance.rules.objective; }
  [[nodiscard]] std::uint64_t seed() const override;

  std::string text_option(std::string_view name, std::string_view fallback) override;
  double number_option(std::string_view name, double fallback) override;

  // The options `k` and `d` where the scenario gives them; otherwise the instance's, and at least 1 and 2.
  std::int64_t k() override;
  std::int64_t d() override;
  std::span<const std::int64_t> demand() override;
  const JobMix& job_mix() override;

  // The rest is for the built-in policies.
  [[nodiscard]] const PolicySpec& spec() const { return spec_; }
  // For judging a guarantee, never for a choice.
  [[nodiscard]] const PolicyInputs& inputs() const { return inputs_; }
  [[nodiscard]] const std::vector<Resource>& resources() const { return inputs_.instance.resources; }
  [[nodiscard]] std::span<const Quantity> host_capacities(HostId host) const { return inputs_.instance.capacity(host); }
  [[nodiscard]] std::optional<ResourceId> objective_resource() const {
    return inputs_.instance.rules.objective_resource;
  }
  // Whether the policy is to learn the job mix: the option `mix`, or the default where there is no mix to be told.
  bool learns_mix();
  // The job mix with its resources. Adds to `knows`.
  DemandMix demand_mix();
  // An option's text, or "", off the record.
  [[nodiscard]] std::string peek(std::string_view name) const;
  // The whole path, or "". The record has the file's name alone.
  std::string path_option(std::string_view name);
  // Accepts an option that has no effect in this `situation`, with a note unless it has its default value.
  void set_aside(std::string_view name, std::string_view fallback, const std::string& situation);
  void note(std::string text) { record_.notes.push_back(std::move(text)); }

  void refuse_unasked_options() const;
  [[nodiscard]] const PolicyAccount& record() const { return record_; }

 private:
  const OptionText* ask(std::string_view name);
  void resolve(std::string_view name, Setting value);
  void reveal(std::string_view fact);
  std::int64_t degree_bound(std::string_view name, std::int64_t automatic);

  const PolicySpec& spec_;
  const PolicyInputs& inputs_;
  std::vector<std::string> asked_;
  std::optional<JobMix> job_mix_;
  PolicyAccount record_;
};

// A policy that has more to say in the results than its briefing knows.
class AccountablePolicy : public Policy {
 public:
  virtual void add_to(PolicyAccount& account, const Cluster& hosts) const = 0;
};

}  // namespace slotsim::policies
