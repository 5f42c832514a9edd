// The charts of a sweep: a measure's means, and its paired differences from the baseline.

/** @param {Study} study @param {Measure} measure @param {StudyRow[]} rows @param {Part} part */
function partCsv(study, measure, rows, part) {
  const name = part === 'means' ? measure.key : `${measure.key}_diff`;
  return [[...study.sweep.vary.map((varied) => varied.path), 'policy', `${name}_mean`, `${name}_ci95`],
    ...rows.map((row) => [...settingValues(study, row), row.label, ...row[part][measure.key] || [null, null]])];
}

/** @param {Study} study @param {StudyRow} row */
function settingValues(study, row) {
  return study.sweep.vary.map((varied, axis) => varied.values[row.at[axis]]);
}

/** @param {StudyRow[]} rows */
function baselineName(rows) {
  const names = new Set(rows.map((row) => row.baseline).filter(Boolean));
  return names.size === 1 ? String([...names][0]) : 'the baseline';
}

/**
 * @param {Study} study @param {Measure} measure @param {Part} part @param {number} largest
 * @returns {{title: string, caption: string, axis: Axis}}
 */
function partWords(study, measure, part, largest) {
  const unit = measure.unit(largest);
  const intervals = study.sweep.seeds > 1;
  if (part === 'means') {
    return {
      title: capitalised(measure.name),
      caption: `${measure.better > 0 ? 'More' : 'Less'} is better.${intervals ? ' Means, with 95% intervals.' : ''}`,
      axis: {title: capitalised(measure.short || measure.name), unit, ...unit === percentUnit && {ceiling: 1}},
    };
  }
  const baseline = baselineName(study.rows);
  return {
    title: `Difference from ${baseline}`,
    caption: `Each policy's ${measure.name} minus that of ${baseline} on the same seed: ${
      measure.better > 0 ? 'above' : 'below'} zero is better.${
      intervals ? ' Where the 95% interval covers zero, the difference is within noise.' : ''}`,
    axis: {
      title: unit === noUnit ? `Difference in ${measure.name}` : 'Difference',
      unit: unit === percentUnit ? pointsUnit : unit, including: [0], signed: true,
    },
  };
}

/** @param {StudyRow[]} rows @param {Measure} measure @param {Part} part Those that have something to draw. */
function rowsWith(rows, measure, part) {
  return rows.filter((row) => row[part][measure.key] && (part === 'means' || row.label !== row.baseline));
}

/** @param {StudyRow[]} rows @param {(row: StudyRow) => Point} pointOf @returns {Series[]} */
function seriesByPolicy(rows, pointOf) {
  return [...new Set(rows.map((row) => row.label))].map((label) => ({
    label,
    look: lookOf(label),
    points: rows.filter((row) => row.label === label).map(pointOf).sort((a, b) => a.x - b.x),
  }));
}

/** @param {StudyRow[]} rows @param {(row: StudyRow) => number} xOf Policies with the same guarantee share a line. */
function guaranteeSeries(rows, xOf) {
  const series = seriesByPolicy(rows.filter((row) => row.means.guarantee),
    (row) => ({x: xOf(row), y: (row.means.guarantee || [0])[0]}));
  if (new Set(series.map((one) => JSON.stringify(one.points))).size === 1) {
    const label = `guarantee of ${listOf(series.map((one) => one.label), 2)}`;
    return [{label, look: referenceLook, points: series[0].points}];
  }
  return series.map(({label, look, points}) => (
    {label: `guarantee of ${label}`, look: {...referenceLook, colour: look.colour}, points}));
}

/** @param {StudyRow[]} rows @param {(row: StudyRow) => number} xOf @returns {Series[]} If all policies share them. */
function waitReferences(rows, xOf) {
  return [
    {key: 'least_mean_wait.lower', label: 'proven lower bound', look: {...referenceLook, shape: 'cross', dash: []}},
    {key: 'least_mean_wait.upper', label: offlineWaitName, look: referenceLook},
    {key: 'recorded.mean_wait', label: recordedName, look: recordedLook, needs: 'versus_recorded.mean_wait_ratio'},
  ].flatMap(({key, label, look, needs = key}) => {
    const series = seriesByPolicy(rows.filter(({means}) => means[key] && means[needs]),
      (row) => ({x: xOf(row), y: (row.means[key] || [0])[0]}));
    const isShared = new Set(series.map((one) => JSON.stringify(one.points))).size === 1;
    return isShared ? [{label, look, points: series[0].points}] : [];
  });
}

/**
 * Along one varied setting, with the others held where the reader put them.
 * @param {Study} study @param {View} view @param {Part} part @param {number} axis
 * @returns {Drawing}
 */
function alongDrawing(study, {measure, held, guarantees: guaranteed}, part, axis) {
  const varied = study.sweep.vary[axis];
  const x = variedAxis(varied);
  const xOf = (/** @type {StudyRow} */ row) => x.names ? row.at[axis] : Number(varied.values[row.at[axis]]);
  const slice = study.rows.filter((row) => row.at.every((value, other) => other === axis || value === held[other]));
  const rows = rowsWith(drawn(slice), measure, part);
  const series = seriesByPolicy(rows,
    (row) => estimatePoint(xOf(row), /** @type {Estimate} */ (row[part][measure.key])));
  const words = partWords(study, measure, part, largestIn(series));
  const guarantees = guaranteed && measure.key === 'ratio' && part === 'means' ? guaranteeSeries(rows, xOf) : [];
  const references = measure.key === 'mean_wait' && part === 'means' ? waitReferences(rows, xOf) : [];
  const others = settingName(study, held, varied);
  return {
    title: `${words.title} by ${varied.path}${others && `, at ${others}`}`,
    caption: rows.length === 0 ? 'There is no such figure at these settings.' :
      words.caption + (guarantees.length > 0 ? ' A guarantee is the proven worst case.' : ''),
    plot: lineChart(x, words.axis, [...series, ...guarantees, ...references]),
    csv: () => partCsv(study, measure, rows, part),
  };
}

/** @param {Study} study @param {Measure} measure @param {Part} part @returns {Drawing} Where only the seed varies. */
function onlySettingDrawing(study, measure, part) {
  const estimateOf = (/** @type {StudyRow} */ row) => /** @type {Estimate} */ (row[part][measure.key]);
  const rows = rowsWith(study.rows, measure, part)
    .sort((a, b) => measure.better * (estimateOf(b)[0] - estimateOf(a)[0]));
  const series = rows.map((row, y) => {
    const [mean, ci95] = estimateOf(row);
    const figures = ci95 ? [mean - ci95, mean, mean + ci95] : [mean];
    return {label: row.label, look: lookOf(row.label), range: true, points: figures.map((x) => ({x, y}))};
  });
  const words = partWords(study, measure, part, Math.max(0, ...rows.map((row) => Math.abs(estimateOf(row)[0]))));
  const figures = rows.map((row) => estimateText(measure, estimateOf(row), part === 'differences'));
  return {
    ...words,
    plot: rowChart(words.axis, {names: rows.map((row) => row.label), figures}, series),
    csv: () => partCsv(study, measure, rows, part),
  };
}
