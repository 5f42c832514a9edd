// What a run comes to, in words.

/** @param {Run} run @param {RunPolicy} policy Higher is better. */
function runScore(run, policy) {
  return run.by_wait ? -policy.mean_wait : policy.ratio === null ? policy.value : policy.ratio;
}

/** @param {RunPolicy} policy The most that its ratio can be: `ratio` itself if the optimum is exact. */
function highestRatio({optimum, ratio, value}) {
  return !optimum || optimum.exact ? Number(ratio) : optimum.lower > 0 ? value / optimum.lower : 1;
}

/** @param {RunPolicy} policy @param {string} joint */
function ratioRange(policy, joint) {
  const least = ratioText(Number(policy.ratio));
  return policy.optimum && policy.optimum.exact ? least : `${least}${joint}${ratioText(highestRatio(policy))}`;
}

/** @param {Run} run @param {RunPolicy} policy Its score alone. */
function scoreText(run, policy) {
  if (run.by_wait) {
    return timeSpan(policy.mean_wait);
  }
  return policy.optimum ? ratioRange(policy, ' to ') : amount(policy.value);
}

/** @param {Run} run @param {RunPolicy} policy Its score, and what that measures. */
function achievement(run, policy) {
  const score = scoreText(run, policy);
  if (run.by_wait) {
    return `a mean wait of ${score}`;
  }
  return policy.optimum ? `${score} of the offline optimum` : `a value of ${score}`;
}

/** @param {Run} run @param {RunPolicy[]} ranked @param {RunPolicy} policy */
function tiedWith(run, ranked, policy) {
  const score = runScore(run, policy);
  return ranked.filter((other) => Math.abs(runScore(run, other) - score) <= 1e-12 * Math.abs(score));
}

/** @param {Run} run @param {RunPolicy[]} ranked */
function runAnswer(run, ranked) {
  const best = ranked[0];
  if (run.instance.jobs === 0) {
    return 'No jobs arrived, so there is nothing to compare.';
  }
  if (ranked.length === 1) {
    return `${best.label} places ${amount(best.placed)} of ${countOf(run.instance.jobs, 'job')}, ` +
      `with ${achievement(run, best)}.`;
  }
  const leaders = tiedWith(run, ranked, best).map((policy) => policy.label);
  const allListed = ranked.length === run.policy_count;
  if (leaders.length === ranked.length) {
    return `${allListed ? 'All' : 'The best'} ${ranked.length} policies tie, with ${achievement(run, best)}.`;
  }
  const lead = `${listOf(leaders)} ${leaders.length > 1 ? 'do' : 'does'} best, with ${achievement(run, best)}.`;
  const worst = ranked[ranked.length - 1];
  const last = tiedWith(run, ranked, worst).map((policy) => policy.label);
  const tail = `${listOf(last)} ${last.length > 1 ? 'come' : 'comes'} last, with ${scoreText(run, worst)}.`;
  return allListed ? `${lead} ${tail}` : lead;
}

/** @param {Run} run @param {RunPolicy[]} ranked A lead that rests on knowing the future is said to. */
function foresightText(run, ranked) {
  const best = ranked[0];
  const blind = ranked.find((policy) => policy.knows.length === 0);
  if (best.knows.length === 0 || run.instance.jobs === 0) {
    return '';
  }
  const rival = blind && !tiedWith(run, ranked, best).includes(blind) ?
    `; the best policy that was told nothing is ${blind.label}, with ${scoreText(run, blind)}` : '';
  return `${best.label} was told ${knowledge(best.knows)} in advance${rival}.`;
}

/** @param {Run} run */
function noiseText(run) {
  return tiedWith(run, run.policies, run.policies[0]).length === run.policies.length ? '' :
    `This is one run (seed ${run.seed}), so a small lead may be noise; "slotsim sweep" tests that over many seeds.`;
}

/** @param {Run} run */
function runFacts({instance, capacity, when_full: whenFull, objective_resource: resource}) {
  const rules = capacity === 'horizon' ? 'a placed job keeps its slot' :
    `slots return when a job ends, and a job that finds no room ${whenFull === 'queue' ? 'waits' : 'is rejected'}`;
  return `${countOf(instance.jobs, 'job')} on ${countOf(instance.hosts, 'host')} with ` +
    `${countOf(instance.slots, 'slot')}; ${rules}.${resource ? ` A job is worth its ${resource}.` : ''}`;
}

/** @param {Run} run As when the adversary gives each policy its own jobs. */
function hasOwnOptima({policies}) {
  return new Set(policies.map(({optimum}) => optimum && optimum.lower)).size > 1;
}

/** @param {Run} run */
function optimumText(run) {
  const {optimum, optimum_note: note} = run.policies[0];
  if (run.policies.some((policy) => policy.least_mean_wait)) {
    return 'The least possible mean wait lies between a proven bound and that of the best schedule found. The wait ' +
      'ratio is that bound over the policy\'s mean wait.';
  }
  if (!optimum) {
    return `No offline optimum: ${withStop(note || 'it was not computed')}`;
  }
  if (hasOwnOptima(run)) {
    return 'Each policy was offered its own jobs, so each is held against its own offline optimum.';
  }
  const placed = run.curve_is_bound ? `${countOf(optimum.placed, 'job')} placed, ` : '';
  return optimum.exact ? `The offline optimum is exact: ${placed}value ${amount(optimum.lower)}.` :
    `The offline optimum is not known exactly. Its value lies between ${amount(optimum.lower)} (the best schedule ` +
    `found) and ${amount(optimum.upper)} (a proven bound), so each ratio is a range.`;
}

/** @param {Run} run Utilization is not what the optimum maximises, so it stands apart from the table. */
function offlineUseText(run) {
  const {optimum} = run.policies[0];
  if (!optimum || run.utilization_is_value || hasOwnOptima(run)) {
    return '';
  }
  const name = run.objective_resource;
  const {utilization} = name && optimum.resources && optimum.resources[name] || optimum;
  const time = run.capacity === 'horizon' ? '' : ', and counts only the time up to the last arrival';
  return `The offline schedule's useful utilization${name ? ` of ${name}` : ''} is ${percent(utilization)}. That is ` +
    `no limit: the optimum is of value, while utilization ignores what a job is worth${time}.`;
}

/** @param {Run} run */
function worthText({objective, objective_resource: resource, capacity}) {
  const size = resource ? `the ${resource} of the completed jobs${capacity === 'horizon' ? '' : ' × their durations'}` :
    capacity === 'horizon' ? 'the slots filled' : 'the slot-seconds of the jobs placed';
  return `Value counts ${objective === 'jobs' ? 'the jobs placed' : size}, times their hosts' weights.`;
}

/** @param {Run} run */
function bottleneckText({groups, policies, instance, curve_is_bound: isMatching}) {
  const optimum = policies[0].optimum;
  if (!optimum || groups.some((group) => group.bottleneck_hosts === null)) {
    return '';
  }
  const parts = groups.filter((group) => group.bottleneck_hosts).map(({name, hosts, bottleneck_hosts: marked}) =>
    marked === hosts ? name : `${name} (${amount(Number(marked))} of ${amount(hosts)} hosts)`);
  if (parts.length > 0 && optimum.bottleneck_resource) {
    return `The bottleneck is ${optimum.bottleneck_resource} on ${listOf(parts, 8)}.`;
  }
  if (parts.length > 0) {
    return `The bottleneck is ${listOf(parts, 8)}: only more slots there would let the optimum place more jobs.`;
  }
  if (optimum.placed === instance.jobs) {
    return 'There is no bottleneck: every job can be placed.';
  }
  return isMatching ? 'There is no bottleneck: the jobs that the optimum leaves out have no eligible host.' : '';
}

/** @param {Run} run */
function runRemarks(run) {
  const {instance, policies} = run;
  const horizon = run.capacity === 'horizon';
  const accounts = policies.map(({label, knows, notes, guarantee, guarantee_note: note, guarantee_source: source}) => {
    const proof = guarantee !== null && source ? [`guarantee from ${source}`] : [];
    return {label, knows, notes: [...notes, ...horizon && note ? [`no guarantee: ${note}`] : proof]};
  });
  return [
    `${worthText(run)} ${optimumText(run)}`,
    offlineUseText(run),
    policies.some((policy) => policy.failed > 0) ?
      'Utilization includes attempts that failed; "useful" counts only those that completed.' : '',
    horizon ? `Each host is offered at least k = ${amount(instance.k)} times its slots, and no job may use more than ` +
      `d = ${amount(instance.d)} hosts. The guarantees rest on these two.` :
      policies.some((policy) => policy.guarantee !== null) ? '' : 'No policy has a guarantee when slots return.',
    policies[0].queue && !queuesDiffer(run) ? `The queue's rules: ${queueText(run, policies[0])}.` : '',
    ...sharedSettingsTexts(run),
    instance.offered_load === null ? '' : `The offered load is ${percent(instance.offered_load)} of capacity.`,
    instance.outages > 0 ? `Hosts had ${countOf(instance.outages, 'outage')}.` : '',
    run.warm_up > 0 ? `The first ${timeSpan(run.warm_up)} are left out of utilization, waits and rejection rates.` : '',
    ...run.notes,
    ...policyRemarks(accounts),
    ...policyRemarks(policies.map(({label, least_mean_wait_note: note}) => (
      {label, knows: [], notes: note ? [note] : []}))),
  ].filter(Boolean);
}
