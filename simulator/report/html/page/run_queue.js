// The queue of a run: each policy's rules, and who waited.

/** @param {Limit} limit */
function limitText({per, running_jobs: jobs, slots, resources}) {
  return `at most ${listOf([
    ...jobs === null ? [] : [countOf(jobs, 'running job')], ...slots === null ? [] : [countOf(slots, 'slot')],
    ...Object.entries(resources).map(([name, most]) => `${amount(most)} ${name}`),
  ])} per ${per}`;
}

/** @param {Settings | null} settings @param {string} path @returns {string[]} Each as its key and its value. */
function settingPhrases(settings, path = '') {
  return Object.entries(settings || {}).flatMap(([key, value]) => {
    if (typeof value === 'object') {
      return value ? settingPhrases(value, `${path}${key}.`) : [`no ${key} file`];
    }
    const show = !path && /_(interval|delay|window|resolution|period|age|life)$/.test(key) ? timeSpan : amount;
    return [`${path}${key} ${typeof value === 'number' ? show(value) : value}`];
  });
}

/** @param {Run} run @param {RunPolicy} policy @param {'slurm' | 'multifactor'} part Those that policies differ in. */
function ownSettingsText(run, policy, part) {
  const phrasesOf = (/** @type {RunPolicy} */ {queue}) => settingPhrases(queue && queue[part]);
  const all = run.policies.map(phrasesOf).filter((phrases) => phrases.length > 0);
  const own = phrasesOf(policy).filter((phrase) => all.some((phrases) => !phrases.includes(phrase)));
  return own.length > 0 ? ` (${own.join(', ')})` : '';
}

/** @param {Run} run @returns {string[]} The settings that are the same wherever they apply. */
function sharedSettingsTexts(run) {
  return /** @type {const} */ (['slurm', 'multifactor']).map((part) => {
    const all = run.policies.map(({queue}) => settingPhrases(queue && queue[part])).filter(({length}) => length > 0);
    const shared = (all[0] || []).filter((phrase) => all.every((phrases) => phrases.includes(phrase)));
    return shared.length === 0 ? '' :
      `${part === 'slurm' ? 'The slurm queue' : 'The multifactor priority'} has ${shared.join(', ')}.`;
  });
}

/** @param {Run} run @param {RunPolicy} policy The order, and the rules that are not the defaults. */
function queueText(run, policy) {
  const {queue} = policy;
  return !queue ? '' : [
    queue.order + ownSettingsText(run, policy, 'slurm'),
    queue.priority !== 'arrival' && `${queue.priority} priority${ownSettingsText(run, policy, 'multifactor')}`,
    queue.backfill !== 'priority' && `${queue.backfill} backfilled first`,
    queue.estimates !== 'requested' && `${queue.estimates} estimates`,
    queue.oldest_first_after !== null && `oldest first after ${timeSpan(queue.oldest_first_after)}`,
    queue.max_wait !== null && `rejected after ${timeSpan(queue.max_wait)}`,
    queue.per_partition && 'one for each partition',
    ...queue.limits.map(limitText),
  ].filter(Boolean).join(', ');
}

/** @param {Run} run */
function queuesDiffer(run) {
  return new Set(run.policies.map((policy) => queueText(run, policy))).size > 1;
}

/**
 * @template {Waits} Row
 * @param {Run} run @param {Measure} measure @param {string} what @param {(policy: RunPolicy) => Row[] | null} rowsOf
 * @param {(row: Row) => string} nameOf @param {string} remark @param {Row[] | null} recorded
 * @returns {Drawing}
 */
function waitsDrawing(run, measure, what, rowsOf, nameOf, remark, recorded = null) {
  const key = /** @type {keyof Waits} */ (measure.key);
  const first = rowsOf(run.policies[0]) || [];
  const names = first.map(nameOf);
  const policies = drawn(run.policies).map((policy) => (
    {label: policy.label, look: lookOf(policy.label), rows: rowsOf(policy) || []}));
  policies.push(...recorded ? [{label: recordedName, look: recordedLook, rows: recorded}] : []);
  const series = policies.map(({label, look, rows}) => (
    {label, look, points: rows.flatMap((row, y) => row.jobs > 0 ? [{x: row[key], y}] : [])}));
  const unit = timeUnit(Math.max(0, ...series.flatMap(({points}) => points.map(({x}) => x))));
  const counted = first.map((row, y) => policies.every(({rows}) => rows[y] && rows[y].jobs === row.jobs) ?
    countOf(row.jobs, 'job') : '');
  return {
    title: `Waits by ${what}`,
    caption: `Each mark is one policy, over the jobs that started. Further left is better. ${remark}`,
    plot: rowChart({title: capitalised(measure.name), unit, including: [0]}, {names, suffixes: counted, spread: true},
      series),
    csv: () => [[what, 'policy', 'jobs', key],
      ...policies.flatMap(({label, rows}) => rows.map((row) => [nameOf(row), label, row.jobs, row[key]]))],
  };
}

/** @param {UserWaits} row */
function userName({user}) {
  return user || '(unknown)';
}

/** @param {SizeWaits} row */
function sizeName({least_slots: least, most_slots: most}) {
  return `${least < most ? `${amount(least)}–` : ''}${countOf(most, 'slot')}`;
}

/** @param {Run} run @param {RunPolicy} best */
function waitSection(run, best) {
  const {waits_by_size: sizes, waits_by_user: users, worst_user: worst} = best;
  if (!sizes || sizes.length === 0 || run.policies.every((policy) => policy.mean_wait === 0)) {
    return false;
  }
  const picked = choice('wait-measure', 'Show', measures.filter(({key}) => key in sizes[0]), ({name}) => name);
  const remark = worst && worst.mean_wait > 0 ? `Under ${best.label}, user ${userName(worst)} waits longest: ` +
    `${timeSpan(worst.mean_wait)} on average, over ${countOf(worst.jobs, 'job')}.` : '';
  const row = figureRow(
    sizes.length > 1 && !comparedRecord(run) && figure('sizes', () =>
      waitsDrawing(run, picked.chosen(), 'size', (policy) => policy.waits_by_size, sizeName, '')),
    users && users.length > 1 && figure('users', () =>
      waitsDrawing(run, picked.chosen(), 'user', (policy) => policy.waits_by_user, userName, remark)));
  return section('Who waits', row && element('div', {className: 'controls screen-only'}, picked.control), row);
}
