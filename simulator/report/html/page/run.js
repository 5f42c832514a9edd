// The report of a run.

/** @param {TableEntry} entry @param {number} index @returns {Column<RunPolicy>} A bound is shown as one. */
function runColumn({key, heading, kind}, index) {
  const title = /^(p95|.* used$)/.test(heading) ? heading : capitalised(heading);
  const column = {key, title, value: (/** @type {RunPolicy} */ policy) => policy.cells[index]};
  if (key === 'ratio') {
    const alsoSaved = [{key: 'ratio_at_most', value: highestRatio}];
    return {...column, show: (_, policy) => ratioRange(policy, '–'), alsoSaved};
  }
  if (key === 'least_mean_wait.lower') {
    const upper = (/** @type {RunPolicy} */ {least_mean_wait: least}) => least && least.upper;
    const alsoSaved = [{key: 'least_mean_wait.upper', value: upper}];
    return {...column, show: (lower, policy) => timeRange(lower, Number(upper(policy))), alsoSaved};
  }
  const sign = (/** @type {RunPolicy} */ {optimum}) => key === 'optimum_upper' && optimum && !optimum.exact ? '≤ ' : '';
  return {...column, show: (figure, policy) => sign(policy) + kinds[kind].text(figure)};
}

/** @param {Run} run @param {RunPolicy[]} ranked */
function runTable(run, ranked) {
  const queue = queuesDiffer(run) &&
    {key: 'queue', title: 'Queue', words: true, value: (/** @type {RunPolicy} */ policy) => queueText(run, policy)};
  // The comparison with the record has a table of its own.
  const columns = run.columns.map(runColumn).filter(({key}) => !key.startsWith('versus_recorded.'));
  return sortableTable('policies', [policyColumn, queue, ...columns, knowsColumn], ranked);
}

/** @param {Run} run @returns {Child[]} */
function runPage(run) {
  const ranked = [...run.policies].sort((a, b) => runScore(run, b) - runScore(run, a));
  const picker = policyPicker(run.policies.map((policy) => policy.label), ranked.map((policy) => policy.label));
  const {optimum, optimum_note: note} = run.policies[0];
  const jobs = run.instance.jobs > 0;
  // While slots never return, the curves of utilization nearly coincide, and the gap says more.
  const gap = jobs && run.curve_is_bound && figure('gap', () => gapDrawing(run));
  const offline = offlineChoice(run);
  const ranking = jobs && figure('ranking', () => optimum ? ratioDrawing(ranked) : scoreDrawing(run, ranked));
  const classes = classFigure(run);
  return [
    opening(run, {
      answer: runAnswer(run, ranked),
      finding: jobs && waitSplitText(ranked),
      facts: [runFacts(run), foresightText(run, ranked), noiseText(run)],
      cautions: [...run.instance.left_out.map(skippedText), ...run.warnings.map(warningText)],
    }),
    jobs && picker,
    figureRow(ranking, gap, queueFigure(run, ranked)),
    jobs && section('The figures', runTable(run, ranked), bullets(runRemarks(run), 'aside')),
    jobs && recordSection(run, ranked),
    jobs && section('Over time',
      figureRow(figure('utilization', () => utilizationDrawing(run, offline.chosen()), offline.control)),
      figureRow(heatFigure(ranked, run.instance.outages))),
    jobs && resourceSection(run),
    jobs && waitSection(run, ranked[0]),
    jobs && section('Hosts and job classes',
      figureRow(figure('groups', () => groupDrawing(run, ranked[0], offline.chosen())), classes),
      !classes && element('p', {}, 'No job was rejected, waited or failed under any policy.')),
    ending(run, note && note.includes('--no-optimum') ? ' --no-optimum' : ''),
  ];
}
