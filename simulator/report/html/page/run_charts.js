// The charts of a run, but for the heat map.

/** @param {Run} run A schedule that is not proven best is never called the optimum. */
function offlineName(run) {
  return run.policies.every((policy) => policy.optimum && policy.optimum.exact) ? 'offline optimum' :
    'best offline schedule found';
}

/** @param {RunPolicy[]} ranked @param {(policy: RunPolicy) => number[]} figuresOf @returns {Series[]} */
function marksByRow(ranked, figuresOf) {
  return ranked.map((policy, y) => (
    {label: policy.label, look: lookOf(policy.label), range: true, points: figuresOf(policy).map((x) => ({x, y}))}));
}

/** @param {RunPolicy[]} ranked @returns {Drawing} */
function ratioDrawing(ranked) {
  const exact = ranked.every((policy) => policy.optimum && policy.optimum.exact);
  const series = marksByRow(ranked, (policy) => [...new Set([Number(policy.ratio), highestRatio(policy)])]);
  const guarantees = ranked.flatMap((policy, y) => policy.guarantee === null ? [] : [{x: policy.guarantee, y}]);
  if (guarantees.length > 0) {
    series.push({label: 'guarantee (proven worst case)', look: referenceLook, points: guarantees});
  }
  const rows = {names: ranked.map((policy) => policy.label), figures: ranked.map((policy) => ratioRange(policy, '–'))};
  const axis = {title: 'Ratio to the offline optimum', unit: percentUnit, including: [1], ceiling: 1};
  const shared = new Set(ranked.map(({optimum}) => optimum && optimum.lower)).size === 1;
  const order = shared && ranked.length > 1 ? ' It is the same for all, so the order holds where ranges overlap.' : '';
  return {
    title: 'How close each policy comes to the optimum',
    caption: `The offline optimum is the most value that a scheduler could reach if it knew every job in advance.${
      exact ? '' : ` Here it is only known to lie between two values, so each ratio is a range.${order}`}`,
    plot: rowChart(axis, rows, series),
    csv: () => [['policy', 'ratio', 'ratio_at_most', 'guarantee'],
      ...ranked.map((policy) => [policy.label, policy.ratio, highestRatio(policy), policy.guarantee])],
  };
}

/** @param {Run} run @param {RunPolicy[]} ranked @returns {Drawing} Where there is no optimum to compare with. */
function scoreDrawing(run, ranked) {
  const key = run.by_wait ? 'mean_wait' : 'value';
  const unit = run.by_wait ? timeUnit(ranked[ranked.length - 1].mean_wait) : noUnit;
  const rows = {names: ranked.map((policy) => policy.label), figures: ranked.map((policy) => scoreText(run, policy))};
  const limits = waitLimits(run, ranked);
  return {
    title: run.by_wait ? 'How long jobs wait under each policy' : 'The value that each policy reaches',
    caption: `${run.by_wait ? 'Less is better.' : worthText(run)} ${offlineWaitText(ranked) || optimumText(run)}`,
    plot: rowChart({title: run.by_wait ? 'Mean wait' : 'Value', unit, including: run.by_wait ? [0] : []}, rows,
      [...marksByRow(ranked, (policy) => [policy[key]]), ...limits]),
    csv: () => [['policy', key, ...limits.map(({label}) => label)], ...ranked.map((policy, row) =>
      [policy.label, policy[key], ...limits.map(({points}) => (points.find(({y}) => y === row) || {x: null}).x)])],
  };
}

/** @param {Run} run */
function drawnTimelines(run) {
  return drawn(run.policies).flatMap(({label, timeline}) => timeline ? [{label, ...timeline}] : []);
}

/** @param {Run} run @returns {{key: 'time' | 'offered', axis: Axis}} Jobs that come at once have only their order. */
function progressAxis(run) {
  const {time} = /** @type {Timeline} */ (run.policies.map((policy) => policy.timeline).find(Boolean));
  const span = time[time.length - 1] - time[0];
  return span > 0 ? {key: 'time', axis: {title: 'Time', unit: timeUnit(span), tight: true}} :
    {key: 'offered', axis: {title: 'Jobs offered', whole: true}};
}

/** @param {Run} run Where the offline curve is no limit, it starts hidden, as it would look like one. */
function offlineChoice(run) {
  const options = !run.policies[0].optimum ? [false] : run.curve_is_bound ? [true] : [false, true];
  return choice('offline', 'Offline schedule', options, (shown) => shown ? 'drawn' : 'hidden');
}

/** @param {Run} run Only in the paper's problem is the offline curve worked out afresh for each point. */
function offlineCurveText(run) {
  return run.curve_is_bound ? 'the best placement of the jobs that had arrived by then' :
    `the ${offlineName(run)} for the whole run. It was chosen for its value, so it is no limit on utilization`;
}

/** @param {Run} run @param {boolean} withOffline @returns {Drawing} */
function utilizationDrawing(run, withOffline) {
  const {key, axis} = progressAxis(run);
  const lines = drawnTimelines(run);
  /** @param {Timeline} line @param {(number | null)[]} figures */
  const pointsOf = (line, figures) => figures.map((y, index) => ({x: line[key][index], y}));
  const series = lines.map((line) => (
    {label: line.label, look: lookOf(line.label), points: pointsOf(line, line.utilization)}));
  const offline = withOffline ? lines : [];
  const shared = new Set(offline.map((line) => String(line.optimum_utilization))).size === 1;
  /** @type {Series[]} */
  const references = (shared ? offline.slice(0, 1) : offline).map((line) => ({
    label: shared ? offlineName(run) : `${offlineName(run)} for ${line.label}`,
    look: shared ? referenceLook : {...lookOf(line.label), dash: referenceLook.dash},
    style: line.time.length > 1 ? 'level' : 'curve',
    points: pointsOf(line, line.optimum_utilization),
  }));
  const slots = run.instance.outages > 0 ? 'Of the slots that are up, the share' : 'The share of all slots';
  return {
    title: 'Utilization over time',
    caption: `${slots} in use.${offline.length > 0 ? ` A dashed line is ${offlineCurveText(run)}.` : ''}`,
    plot: lineChart(axis, {title: 'Utilization', unit: percentUnit, including: [0], ceiling: 1},
      [...series, ...references]),
    csv: () => [['time', 'policy', 'offered', 'utilization', 'optimum_utilization'],
      ...lines.flatMap((line) => line.time.map(
        (time, at) => [time, line.label, line.offered[at], line.utilization[at], line.optimum_utilization[at]]))],
  };
}

/** @param {Run} run @returns {Drawing} */
function gapDrawing(run) {
  const {key, axis} = progressAxis(run);
  const series = drawnTimelines(run).map((line) => ({
    label: line.label,
    look: lookOf(line.label),
    points: line.utilization.map((used, at) => ({x: line[key][at], y: Number(line.optimum_utilization[at]) - used})),
  }));
  return {
    title: `When each policy falls behind the ${offlineName(run)}`,
    caption: `How far utilization is below that of ${offlineCurveText(run)}. Lower is better.`,
    plot: lineChart(axis, {title: 'Gap', unit: pointsUnit, including: [0], signed: true}, series),
    csv: () => [[key, 'policy', 'utilization_gap'],
      ...series.flatMap(({label, points}) => points.map(({x, y}) => [x, label, y]))],
  };
}

/** @param {Run} run @param {RunPolicy} best @param {boolean} withOffline @returns {Drawing} */
function groupDrawing(run, best, withOffline) {
  const {groups} = run;
  /** @param {string} label @param {Look} look @param {(number | null)[]} shares */
  const marks = (label, look, shares) => ({label, look, points: shares.map((x, y) => ({x: Number(x), y}))});
  const series = drawn(run.policies).map((policy) => marks(policy.label, lookOf(policy.label), policy.groups));
  if (withOffline) {
    series.push(marks(offlineName(run), referenceLook, groups.map((group) => group.optimum_utilization)));
  }
  const suffixes = groups.map(({bottleneck_hosts: marked, hosts}) =>
    !marked ? '' : marked === hosts ? '(bottleneck)' : '(part bottleneck)');
  const busiest = groups[best.groups.indexOf(Math.max(...best.groups.map(Number)))];
  const plain = groups.length > 1 && busiest ? `Under ${best.label} the busiest group is ${busiest.name}.` : '';
  return {
    title: 'Load by host group',
    caption: `The share of each group's slots in use. ${bottleneckText(run) || plain}${
      withOffline ? ' A cross shows where the offline schedule puts the load; it is no limit for a group.' : ''}`,
    plot: rowChart({title: 'Utilization', unit: percentUnit, including: [1], ceiling: 1},
      {names: groups.map((group) => group.name), suffixes, spread: true}, series),
    csv: () => [['group', 'hosts', 'slots', 'bottleneck_hosts', 'policy', 'utilization'],
      ...series.flatMap(({label, points}) => groups.map(
        (group, row) => [group.name, group.hosts, group.slots, group.bottleneck_hosts, label, points[row].x]))],
  };
}

/** @type {ClassMeasure[]} */
const classMeasures = [
  {key: 'rejection_rate', name: 'Jobs rejected', title: 'Which job classes were rejected', unit: () => percentUnit},
  {key: 'mean_wait', name: 'Mean wait', title: 'Which job classes waited', unit: timeUnit},
  {key: 'p95_wait', name: '95th percentile of the wait', title: 'Which job classes waited', unit: timeUnit},
  {key: 'max_wait', name: 'Longest wait', title: 'Which job classes waited', unit: timeUnit},
  {key: 'failed', name: 'Jobs failed', title: 'Which job classes had jobs fail', unit: () => noUnit},
];

/** @param {Run} run */
function classFigure(run) {
  const largest = (/** @type {ClassMeasure} */ {key}) =>
    Math.max(0, ...run.policies.flatMap((policy) => policy.classes.map((jobs) => Number(jobs[key]))));
  const measures = classMeasures.filter((measure) => largest(measure) > 0);
  const first = measures.find((measure) => run.by_wait && measure.key === 'mean_wait');
  const picked = choice('class-measure', 'Show', measures, (measure) => measure.name, first);
  const classes = run.policies[0].classes;
  return measures.length > 0 && figure('classes', () => {
    const measure = picked.chosen();
    const series = drawn(run.policies).map(({label, classes: own}) => (
      {label, look: lookOf(label), points: own.map((jobs, y) => ({x: Number(jobs[measure.key]), y}))}));
    const rows = {
      names: classes.map((jobs) => jobs.name), suffixes: classes.map((jobs) => countOf(jobs.jobs, 'job')), spread: true,
    };
    const unit = measure.unit(largest(measure));
    const axis = {title: measure.name, unit, including: [0], whole: unit === noUnit};
    return {
      title: measure.title,
      caption: 'Each mark is one policy, over the jobs of that class. Further left is better.',
      plot: rowChart(axis, rows, series),
      csv: () => [['class', 'jobs', 'policy', measure.key],
        ...series.flatMap(({label, points}) => classes.map(({name, jobs}, row) => [name, jobs, label, points[row].x]))],
    };
  }, picked.control);
}
