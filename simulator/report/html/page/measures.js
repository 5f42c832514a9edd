// The measures, the settings that sweeps and plans vary, and means with their intervals.

/** @type {Record<Kind, {unit(largest: number): Unit, text(figure: number): string}>} Offered in this order. */
const kinds = {
  ratio: {unit: () => percentUnit, text: ratioText},
  share: {unit: () => percentUnit, text: (share) => percent(share)},
  seconds: {unit: timeUnit, text: timeSpan},
  joules: {unit: energyUnit, text: energyText},
  number: {unit: () => noUnit, text: amount},
  flag: {unit: () => noUnit, text: amount},
  factor: {unit: () => noUnit, text: factorText},
};

/** @type {Measure[]} Those that policies are compared by. */
const measures = [];

/** @param {TableEntry[]} table The program's table of measures. */
function defineMeasures(table) {
  for (const [kind, {unit}] of Object.entries(kinds)) {
    const ofKind = (/** @type {number} */ better) =>
      table.filter((entry) => entry.kind === kind && entry.better === better).map((entry) => ({...entry, unit}));
    measures.push(...ofKind(1), ...ofKind(-1));
  }
}

/** @param {number} figure @param {Unit} unit Without the unit's name, but for a share. */
function measureText(figure, unit) {
  if (unit !== percentUnit) {
    return amount(Number((figure / unit.size).toPrecision(12)));
  }
  return figure > 0 && figure < 0.0005 ? `${Number((100 * figure).toPrecision(2))}%` : percent(figure, 2);
}

/** @param {Measure} measure @param {Estimate} estimate @param {boolean} signed For a difference. */
function estimateText(measure, [mean, ci95], signed = false) {
  const unit = measure.unit(Math.abs(mean));
  const sign = mean < 0 ? '−' : signed && mean > 0 ? '+' : '';
  const spread = ci95 === null ? '' : ` ± ${measureText(ci95, unit)}`;
  return `${sign}${measureText(Math.abs(mean), unit)}${spread} ${unit === percentUnit ? '' : unit.name}`.trim();
}

/** @param {Estimate} difference @param {number} better The words are those of summary.csv. */
function verdictOf([mean, ci95], better) {
  if (mean === 0 && !ci95) {
    return 'same';
  }
  if (ci95 === null) {
    return 'one seed';
  }
  return Math.abs(mean) <= ci95 ? 'within noise' : mean * better > 0 ? 'better' : 'worse';
}

/** @param {number} x @param {Estimate} estimate @returns {Point} */
function estimatePoint(x, [mean, ci95]) {
  return ci95 === null ? {x, y: mean} : {x, y: mean, low: mean - ci95, high: mean + ci95};
}

/** @param {Series[]} series */
function largestIn(series) {
  return series.flatMap((one) => one.points)
    .reduce((most, point) => Math.max(most, Math.abs(Number(point.high || point.y))), 0);
}

/** @param {string} path A scenario's. @returns {Unit} */
function unitOfPath(path) {
  /** @type {[RegExp, string][]} */
  const names = [
    [/^jobs\.rate$/, 'jobs per second'], [/^jobs\.(count|limit|draw)$/, 'jobs'], [/^hosts\..*\.count$/, 'hosts'],
    [/^hosts\..*\.slots$/, 'slots per host'], [/^jobs\..*\.slots$/, 'slots per job'],
    [/\.candidates$/, 'hosts per job'], [/(max_wait|warm_up|\.duration|\.exponential|\.median)$/, 's'],
  ];
  const known = names.find(([pattern]) => pattern.test(path));
  return known ? {name: known[1], size: 1} : noUnit;
}

/** @param {Varied} varied @returns {Axis} Values that grow by factors get a logarithmic axis. */
function variedAxis({path, values}) {
  if (!values.every((value) => typeof value === 'number')) {
    return {title: path, names: values.map(String)};
  }
  const rising = values.map(Number).sort((a, b) => a - b);
  const last = rising[rising.length - 1];
  const byFactors = rising.length >= 4 && rising.length <= 24 && rising[0] > 0 && last >= 16 * rising[0] &&
    rising[Math.floor((rising.length - 1) / 2)] <= last / 4;
  const whole = rising.every(Number.isInteger);
  return {title: path, unit: unitOfPath(path), whole, ...byFactors && {doublings: rising}};
}
