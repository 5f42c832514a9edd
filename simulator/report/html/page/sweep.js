// The report of a sweep.

/** @param {Sweep} sweep @returns {StudyRow[]} One for each setting and policy. Those of a setting share their `at`. */
function sweepRows(sweep) {
  const named = (/** @type {(Estimate | null)[]} */ estimates) =>
    Object.fromEntries(estimates.map((estimate, index) => [sweep.measure_table[index].key, estimate]));
  return sweep.settings.flatMap(({ranked_by: rankedBy, baseline, rows}, index) => {
    const at = sweep.vary.map((varied, axis) => {
      const stride = sweep.vary.slice(axis + 1).reduce((product, later) => product * later.values.length, 1);
      return Math.floor(index / stride) % varied.values.length;
    });
    return rows.map(({policy, means, differences, ...row}) => ({
      ...row, at, rankedBy, baseline, label: sweep.policies[policy].label,
      means: named(means), differences: named(differences),
    }));
  });
}

/** @param {Sweep} sweep @returns {Study} */
function studyOf(sweep) {
  const rows = sweepRows(sweep);
  const bounded = rows.some(({means}) => means.ratio && means.optimum_exact && means.optimum_exact[0] < 1);
  // A measure that says nothing here, such as the wait where there is no queue, is not offered.
  const tells = (/** @type {Measure} */ {key}) => rows.some(({rankedBy, means}) =>
    rankedBy === key || (means[key] || [0])[0] !== (key === 'bounded_slowdown' && means[key] ? 1 : 0));
  const ratio = {name: `ratio to ${bounded ? 'a bound on ' : ''}the offline optimum`, short: 'ratio'};
  const meanRank = new Map(sweep.policies.map(({label}) => {
    const ranks = rows.filter((row) => row.label === label).map((row) => row.rank || sweep.policies.length);
    return [label, ranks.reduce((sum, rank) => sum + rank, 0) / ranks.length];
  }));
  return {
    sweep, rows, bounded,
    measures: measures.filter(tells).map((measure) => measure.key === 'ratio' ? {...measure, ...ratio} : measure),
    bestFirst: [...meanRank].sort((a, b) => a[1] - b[1]).map(([label]) => label),
  };
}

/** @param {Measure} measure @param {Part} part @param {string} title @returns {Column<StudyRow>} */
function estimateColumn(measure, part, title) {
  const key = part === 'means' ? measure.key : `${measure.key}_diff`;
  const estimateOf = (/** @type {StudyRow} */ row) =>
    rowsWith([row], measure, part).length > 0 ? row[part][measure.key] : null;
  return {
    key: `${key}_mean`, title,
    value: (row) => (estimateOf(row) || [null])[0],
    show: (_, row) => estimateText(measure, /** @type {Estimate} */ (estimateOf(row)), part === 'differences'),
    alsoSaved: [{key: `${key}_ci95`, value: (row) => (estimateOf(row) || [null, null])[1]}],
  };
}

/** @param {Study} study @param {Measure} measure @returns {Column<StudyRow>[]} What a mean wait is held against. */
function waitColumns({sweep, rows}, measure) {
  const meanOf = (/** @type {string} */ key) => (/** @type {StudyRow} */ row) => (row.means[key] || [null])[0];
  const upper = {key: 'least_mean_wait.upper_mean', value: meanOf('least_mean_wait.upper')};
  const range = {
    show: (/** @type {number} */ lower, /** @type {StudyRow} */ row) => timeRange(lower, Number(upper.value(row))),
    alsoSaved: [upper],
  };
  const keys = ['least_mean_wait.lower', 'wait_ratio', 'versus_recorded.mean_wait_ratio'];
  return sweep.measure_table
    .filter(({key}) => keys.includes(key) && key !== measure.key && rows.some((row) => row.means[key]))
    .map(({key, heading, kind}) => ({
      key: `${key}_mean`, title: capitalised(heading), value: meanOf(key), show: kinds[kind].text,
      ...key === keys[0] && range,
    }));
}

/** @param {Study} study @param {Measure} measure */
function sweepTable(study, measure) {
  const {rows, sweep} = study;
  const compares = sweep.policies.length > 1;
  const verdict = (/** @type {StudyRow} */ {label, baseline, differences}) => {
    const difference = differences[measure.key];
    return label === baseline ? 'baseline' : difference && verdictOf(difference, measure.better);
  };
  return sortableTable('settings', [
    ...sweep.vary.map((varied, axis) => ({
      key: varied.path, title: varied.path, words: true,
      value: (/** @type {StudyRow} */ row) => varied.values[row.at[axis]],
    })),
    policyColumn,
    rows.some((row) => row.seeds !== sweep.seeds) && {key: 'seeds', title: 'Seeds', value: (row) => row.seeds},
    compares && rows.every((row) => row.rankedBy === measure.key) &&
      {key: 'rank', title: 'Rank', value: (row) => row.rank},
    estimateColumn(measure, 'means', capitalised(measure.name)),
    ...sweep.measure_table.filter(({kind, better}) => kind === 'ratio' && better === 0).map(({key, heading}) =>
      measure.key === 'ratio' && rows.some((row) => row.means[key]) && {
        key: `${key}_mean`, title: capitalised(heading), show: ratioText,
        value: (/** @type {StudyRow} */ row) => (row.means[key] || [null])[0],
      }),
    ...['mean_wait', 'wait_ratio'].includes(measure.key) ? waitColumns(study, measure) : [],
    compares && estimateColumn(measure, 'differences', `Difference from ${baselineName(rows)}`),
    compares && {key: 'verdict', title: 'Verdict', words: true, value: verdict},
  ], rows);
}

/** @param {Study} study @param {() => View} view */
function sweepFigures(study, view) {
  /** @type {Part[]} */
  const parts = study.sweep.policies.length > 1 ? ['means', 'differences'] : ['means'];
  const axes = study.sweep.vary.flatMap((varied, axis) => varied.values.length > 1 ? [axis] : []);
  if (axes.length === 0) {
    return [figureRow(...parts.map((part) => figure(part, () => onlySettingDrawing(study, view().measure, part))))];
  }
  return axes.map((axis) => figureRow(...parts.map(
    (part) => figure(`${part}-${axis + 1}`, () => alongDrawing(study, view(), part, axis)))));
}

/** @param {Study} study A guarantee far below the ratios would flatten them, so it starts hidden. */
function guaranteeChoice({rows}) {
  const shares = rows.flatMap(({means: {guarantee, ratio}}) => guarantee && ratio ? [guarantee[0] / ratio[0]] : []);
  return choice('guarantees', 'Guarantees', shares.length > 0 ? [true, false] : [false],
    (shown) => shown ? 'drawn with the ratio' : 'hidden', shares.some((share) => share >= 0.5));
}

/** @param {Study} study @returns {Child[]} */
function sweepBody(study) {
  const {sweep, rows} = study;
  const picker = policyPicker(sweep.policies.map((policy) => policy.label), study.bestFirst);
  const holds = sweep.vary.map(({path, values}, axis) => choice(`hold-${axis + 1}`, `Hold ${path} at`,
    values.map((_, index) => index), (index) => String(values[index]), Math.floor(values.length / 2)));
  const firstShown = rows.find((row) => row.at.every((index, axis) => index === holds[axis].chosen())) || rows[0];
  const measure = choice('measure', 'Measure', study.measures, (one) => one.name,
    studyMeasure(study, firstShown.rankedBy));
  const varying = holds.filter((hold) => hold.control).length;
  const guarantees = guaranteeChoice(study);
  const rejects = rows.some((row) => (row.means.rejected || [0])[0] > 0);
  const blind = element('p', {id: 'blind-spot', className: 'cautions'},
    'Some jobs were rejected, which this measure does not count against a policy. Compare the rejection rate too.');
  const table = element('div');
  /** @type {Measure} */
  let tabled;
  drawings.push(() => {
    if (tabled !== measure.chosen()) {
      tabled = measure.chosen();
      table.replaceChildren(sweepTable(study, tabled));
      blind.hidden = !tabled.ignores_rejections || !rejects;
    }
  });
  return [
    element('div', {className: 'controls screen-only'}, measure.control,
      ...holds.map((hold) => varying > 1 && hold.control), varying > 0 && guarantees.control),
    varying > 0 && picker,
    blind,
    ...sweepFigures(study, () => (
      {measure: measure.chosen(), held: holds.map((hold) => hold.chosen()), guarantees: guarantees.chosen()})),
    section('The figures', table, bullets(sweepRemarks(study), 'aside')),
  ];
}

/** @param {Sweep} sweep @returns {Child[]} */
function sweepPage(sweep) {
  const study = studyOf(sweep);
  const finished = study.rows.filter((row) => row.seeds > 0);
  const hasOptimum = finished.length === 0 || finished.some(({means}) => means.ratio || means.makespan_at_least);
  return [
    opening(sweep, {facts: sweepFacts(study), answer: sweepAnswer(study), cautions: sweepCautions(study)}),
    ...study.measures.length > 0 ? sweepBody(study) : [],
    ending(sweep, hasOptimum ? '' : ' --no-optimum'),
  ];
}
