// The report of a run.

/** @param {Run} run @param {RunPolicy[]} ranked */
function runTable(run, ranked) {
  const first = run.policies[0];
  const queues = run.when_full === 'queue';
  /**
   * @param {NumberKeys<RunPolicy>} key @param {string} title @param {Column<RunPolicy>['show']} show
   * @returns {Column<RunPolicy>}
   */
  const column = (key, title, show) => ({key, title, show, value: (policy) => policy[key]});
  return sortableTable('policies', [
    policyColumn,
    column('placed', 'Placed', amount),
    column('rejected', 'Rejected', amount),
    ranked.some((policy) => policy.failed > 0) && column('failed', 'Failed', amount),
    queues && column('mean_wait', 'Mean wait', timeSpan),
    queues && column('p95_wait', 'p95 wait', timeSpan),
    first.energy !== null && column('energy', 'Energy', energyText),
    column('value', 'Value', amount),
    column('utilization', 'Utilization', (share) => percent(share)),
    first.optimum !== null && {
      ...column('ratio', 'Ratio', (_, policy) => ratioRange(policy, '–')),
      alsoSaved: [{key: 'ratio_at_most', value: highestRatio}],
    },
    first.makespan_at_least !== null && column('makespan', 'Makespan', timeSpan),
    first.makespan_at_least !== null && column('makespan_at_least', 'Proven least', timeSpan),
    run.capacity === 'horizon' && column('guarantee', 'Guarantee', ratioText),
    knowsColumn,
  ], ranked);
}

/** @param {Run} run @returns {Child[]} */
function runPage(run) {
  const ranked = [...run.policies].sort((a, b) => runScore(run, b) - runScore(run, a));
  const picker = policyPicker(run.policies.map((policy) => policy.label), ranked.map((policy) => policy.label));
  const {optimum, optimum_note: note} = run.policies[0];
  const jobs = run.instance.jobs > 0;
  // While slots never return, the curves of utilization nearly coincide, and the gap says more.
  const gap = jobs && optimum && run.capacity === 'horizon' && figure('gap', () => gapDrawing(run));
  const ranking = jobs && figure('ranking', () => optimum ? ratioDrawing(ranked) : scoreDrawing(run, ranked));
  const classes = classFigure(run);
  return [
    opening(run, {
      answer: runAnswer(run, ranked),
      facts: [runFacts(run), foresightText(run, ranked), noiseText(run)],
      cautions: [...run.instance.left_out.map(skippedText), ...run.warnings.map(warningText)],
    }),
    jobs && picker,
    figureRow(ranking, gap),
    jobs && section('The figures', runTable(run, ranked), bullets(runRemarks(run), 'aside')),
    jobs && section('Over time',
      figureRow(figure('utilization', () => utilizationDrawing(run))),
      figureRow(heatFigure(ranked, run.instance.outages))),
    jobs && section('Hosts and job classes',
      figureRow(figure('groups', () => groupDrawing(run, ranked[0])), classes),
      !classes && element('p', {}, 'No job was rejected, waited or failed under any policy.')),
    ending(run, note && note.includes('--no-optimum') ? ' --no-optimum' : ''),
  ];
}
