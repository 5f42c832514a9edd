// A run's waits beside the least possible, and beside those that the log recorded.

const recordedName = 'recorded in the log';
const offlineWaitName = 'best offline schedule found';

/** @param {Run} run Null where the scenario is no replay of the log. */
function comparedRecord({recorded}) {
  return recorded && !recorded.note ? recorded : null;
}

/** @param {RunPolicy[]} ranked */
function waitSplitText(ranked) {
  const least = ranked.map((policy) => policy.least_mean_wait).find(Boolean);
  return least ? least.split : '';
}

/** @param {RunPolicy[]} ranked */
function offlineWaitText(ranked) {
  const best = ranked.find((policy) => policy.least_mean_wait);
  if (!best || !best.least_mean_wait) {
    return '';
  }
  const {lower, upper, max_wait: longest} = best.least_mean_wait;
  const offline = upper < best.mean_wait ? ` The ${offlineWaitName} reaches ${timeSpan(upper)}. It knows every job ` +
    `in advance and need not be fair: its longest wait is ${timeSpan(longest)}, against ${
      timeSpan(Number(best.max_wait))} under ${best.label}.` :
    ` No schedule was found that beats ${best.label}, whose longest wait is ${timeSpan(Number(best.max_wait))}.`;
  return `${lower > 0 ? `No scheduler could bring the mean wait below ${timeSpan(lower)}.` : ''}${offline}`.trim();
}

/** @param {Run} run @param {RunPolicy[]} ranked @returns {Series[]} Marks to stand beside each policy's mean wait. */
function waitLimits(run, ranked) {
  const marks = (/** @type {'lower' | 'upper'} */ end) =>
    ranked.flatMap(({least_mean_wait: least}, y) => least ? [{x: least[end], y}] : []);
  const record = run.by_wait && comparedRecord(run);
  return [
    {label: 'proven lower bound', look: {...referenceLook, shape: 'cross'}, points: marks('lower')},
    {label: offlineWaitName, look: referenceLook, points: marks('upper')},
    {label: recordedName, look: recordedLook, points: record ? ranked.map((_, y) => ({x: record.mean_wait, y})) : []},
  ].filter(({points}) => points.length > 0);
}

/**
 * The drawn policies over time, and beside them the curves that belong to no policy.
 * @param {Run} run @param {(waiting: Waiting) => Point[]} own
 * @param {{label: string, look: Look, pointsOf(waiting: Waiting): Point[]}[]} others
 * @returns {Series[]}
 */
function waitingSeries(run, own, others) {
  const policies = drawn(run.policies).flatMap(({label, waiting}) => waiting ? [{label, waiting}] : []);
  const references = others.flatMap(({label, look, pointsOf}) => {
    const curves = policies.map((policy) => ({policy: policy.label, points: pointsOf(policy.waiting)}))
      .filter(({points}) => points.some(({y}) => y !== null));
    if (new Set(curves.map(({points}) => JSON.stringify(points))).size === 1) {
      return [{label, look, points: curves[0].points}];
    }
    return curves.map(({policy, points}) => (
      {label: `${label} for ${policy}`, look: {...lookOf(policy), dash: look.dash}, points}));
  });
  return [...policies.map(({label, waiting}) => ({label, look: lookOf(label), points: own(waiting)})), ...references];
}

/** @param {Series[]} series @param {string} key */
function overTimeCsv(series, key) {
  return [['time', 'policy', key], ...series.flatMap(({label, points}) => points.map(({x, y}) => [x, label, y]))];
}

/** @param {Run} run @returns {Axis} */
function arrivalsAxis(run) {
  const {time} = /** @type {Waiting} */ (run.policies.map((policy) => policy.waiting).find(Boolean));
  return {title: 'Time', unit: timeUnit(time[time.length - 1] - time[0]), tight: true};
}

/** @param {Run} run @param {RunPolicy[]} ranked */
function queueFigure(run, ranked) {
  const lengths = (/** @type {QueueColumn} */ column) => (/** @type {Waiting} */ waiting) =>
    waiting.time.map((x, at) => ({x, y: waiting[column][at]}));
  return ranked.some(({waiting}) => waiting && waiting.queue_length.some(Boolean)) && figure('queue', () => {
    const series = waitingSeries(run, lengths('queue_length'),
      [{label: offlineWaitName, look: referenceLook, pointsOf: lengths('offline_queue_length')}]);
    const offline = ranked.some((policy) => policy.least_mean_wait) ?
      ' The offline schedule is chosen for its mean wait over the whole run, so at times its queue may be longer.' : '';
    return {
      title: 'The length of the queue over time',
      caption: `The mean number of jobs waiting in each interval, up to the last arrival.${
        ranked.some((policy) => policy.rejected > 0) ? ' Jobs that never start are not counted.' : ''}${offline}`,
      plot: lineChart(arrivalsAxis(run), {title: 'Jobs waiting', including: [0]}, series),
      csv: () => overTimeCsv(series, 'queue_length'),
    };
  });
}

/**
 * The mean wait of the jobs that arrive in each stretch of `merged` intervals. A stretch with under 1% of the jobs
 * joins the next, or a few jobs would set the scale.
 * @param {number} merged @param {QueueColumn} jobs @param {QueueColumn} wait
 * @returns {(waiting: Waiting) => Point[]}
 */
function meanWaits(merged, jobs, wait) {
  return (waiting) => {
    const counts = waiting[jobs].map(Number);
    const fewest = counts.reduce((sum, count) => sum + count, 0) / 100;
    const points = [];
    let [count, waited] = [0, 0];
    for (const [at, x] of waiting.time.entries()) {
      count += counts[at];
      waited += counts[at] * Number(waiting[wait][at]);
      if (count > 0 && ((at + 1) % merged === 0 && count >= fewest || at + 1 === counts.length)) {
        points.push({x, y: waited / count});
        [count, waited] = [0, 0];
      }
    }
    return points;
  };
}

/** @param {Run} run @returns {Drawing} */
function recordOverTimeDrawing(run) {
  const merged = run.instance.jobs < 2000 ? 10 : 4;
  const series = waitingSeries(run, meanWaits(merged, 'jobs', 'mean_wait'),
    [{label: recordedName, look: recordedLook, pointsOf: meanWaits(merged, 'recorded_jobs', 'recorded_mean_wait')}]);
  return {
    title: 'Recorded and simulated waits over time',
    caption: 'Each point is the mean wait of the jobs that arrived since the point before.',
    plot: lineChart(arrivalsAxis(run), {title: 'Mean wait', unit: timeUnit(largestIn(series)), including: [0]}, series),
    csv: () => overTimeCsv(series, 'mean_wait'),
  };
}

/** @param {RunPolicy[]} ranked */
function recordTable(ranked) {
  /**
   * @param {keyof VersusRecorded} key @param {string} title @param {(figure: number) => string} show
   * @returns {Column<RunPolicy>}
   */
  const column = (key, title, show) => (
    {key, title, show, value: ({versus_recorded: versus}) => versus && versus[key]});
  const counts = [
    column('only_recorded', 'Started only in the log', amount), column('only_simulated', 'Only simulated', amount),
  ].filter(({value}) => ranked.some(value));
  return sortableTable('versus-recorded', [
    policyColumn,
    column('mean_wait_ratio', 'Mean wait, simulated over recorded', factorText),
    column('median_start_error', 'Median error in start', timeSpan),
    column('rank_correlation', 'Rank correlation of the waits', (figure) => figure.toFixed(2)),
    column('jobs', 'Jobs compared', amount),
    ...counts,
  ], ranked);
}

/** @param {Recorded} recorded */
function recordText({jobs, mean_wait: mean, p95_wait: p95, idle_wait_share: idle, note}) {
  return [
    `The log records a mean wait of ${timeSpan(mean)} over ${countOf(jobs, 'job')}, and a p95 wait of ${
      timeSpan(p95)}.`,
    idle !== null && mean > 0 && `During ${percent(idle)} of that waiting the job would have fitted on these hosts, ` +
      'so it was held back by something other than a lack of room, such as a reservation, a limit or downtime.',
    note && `The policies are not compared with the record: ${note}.`,
  ].filter(Boolean).join(' ');
}

/** @param {Run} run @param {RunPolicy[]} ranked */
function recordSection(run, ranked) {
  const {recorded} = run;
  if (!recorded) {
    return false;
  }
  const title = 'What the log recorded';
  const facts = element('p', {id: 'recorded'}, recordText(recorded));
  if (recorded.note) {
    return section(title, facts);
  }
  const picked = choice('record-measure', 'Show', measures.filter(({key}) => key in recorded), ({name}) => name);
  const sizes = figure('sizes', () => ({
    ...waitsDrawing(run, picked.chosen(), 'size', (policy) => policy.waits_by_size, sizeName, '',
      recorded.waits_by_size),
    title: 'Recorded and simulated waits by size',
    caption: 'Over the jobs that started. A faithful replay has its marks near the recorded ones.',
  }), picked.control);
  const overTime = ranked.some((policy) => policy.waiting) && figure('record', () => recordOverTimeDrawing(run));
  return section(title, facts, recordTable(ranked), figureRow(sizes, overTime));
}
