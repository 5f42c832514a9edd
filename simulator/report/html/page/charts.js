// The two kinds of chart, as Chart.js configurations.

Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.color = '#3a4453';
Chart.defaults.borderColor = '#e6e9ee';
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.devicePixelRatio = Math.max(2, window.devicePixelRatio);  // sharp in print and in saved images

/** @param {Series} series */
function datasetOf(series) {
  const look = series.look;
  return {
    label: series.label, data: series.points, borderColor: look.colour, backgroundColor: look.colour,
    pointStyle: look.shape, borderDash: look.dash, borderWidth: 2, pointRadius: 5, pointHoverRadius: 6, clip: 8,
    order: look === referenceLook ? 0 : 1,
  };
}

/** @param {any} chart @param {any} entry A line without marks is keyed by a piece of itself, so its dashes show. */
function lineKey(chart, entry) {
  const {pointRadius, borderDash = []} = chart.data.datasets[entry.datasetIndex];
  const dashed = pointRadius === 0 && borderDash.length > 0;
  const lineDash = dashed ? borderDash.map((/** @type {number} */ part) => Math.ceil(part / 2)) : [];
  return {lineDash, ...dashed && {pointStyle: 'line'}};
}

/** @param {boolean} display @param {(item: any) => string} describe */
function legendAndTooltip(display, describe) {
  const generateLabels = (/** @type {any} */ chart) => Chart.defaults.plugins.legend.labels.generateLabels(chart)
    .map((/** @type {any} */ entry) => ({...entry, text: shortened(entry.text, 44), ...lineKey(chart, entry)}))
    .sort((/** @type {any} */ a, /** @type {any} */ b) => a.datasetIndex - b.datasetIndex);
  return {
    legend: {display, position: 'bottom', onClick: null, labels: {usePointStyle: true, boxHeight: 7, generateLabels}},
    tooltip: {usePointStyle: true, callbacks: {title: () => '', label: describe}},
  };
}

// Shades between each point's `low` and `high`: a band along a line, or a whisker where there is no line.
const intervals = {
  id: 'intervals',
  /** @param {any} chart */
  beforeDatasetsDraw({ctx: pen, scales, data}) {
    for (const set of data.datasets) {
      /** @type {{x: number, low: number, high: number}[]} */
      const points = set.data.filter((/** @type {Point} */ point) => Number.isFinite(point.low));
      const at = (/** @type {number} */ x, /** @type {number} */ y) =>
        [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)];
      pen.save();
      pen.fillStyle = `${set.borderColor}22`;
      pen.strokeStyle = set.borderColor;
      pen.beginPath();
      if (set.showLine && points.length > 1) {
        points.forEach((point) => pen.lineTo(...at(point.x, point.high)));
        points.reverse().forEach((point) => pen.lineTo(...at(point.x, point.low)));
        pen.fill();
      } else {
        points.forEach((point) => {
          pen.moveTo(...at(point.x, point.low));
          pen.lineTo(...at(point.x, point.high));
        });
        pen.lineWidth = 2;
        pen.stroke();
      }
      pen.restore();
    }
  },
};

/** @param {Series[]} series A curve that lies exactly under another would seem to be missing. */
function hiddenCurves(series) {
  /** @type {Map<string, string[]>} */
  const labels = new Map();
  for (const {label, points} of series.filter((one) => looks.has(one.label))) {
    const course = String(points.map(({x, y}) => [x, y]));
    labels.set(course, [...labels.get(course) || [], label]);
  }
  return [...labels.values()].filter((alike) => alike.length > 1)
    .map((alike) => `${listOf(alike)} coincide.`).join(' ');
}

/**
 * Curves of y against x. Over names there is nothing between the points, so they stand side by side, unjoined.
 * @param {Axis} x @param {Axis} y @param {Series[]} series
 * @returns {Plot}
 */
function lineChart(x, y, series) {
  const datasets = series.map((one, index) => {
    const shift = x.names ? 0.5 * ((index + 0.5) / series.length - 0.5) : 0;
    const styles = {
      curve: {showLine: !x.names, pointRadius: one.points.length > 40 && !x.names ? 0 : 3.5},
      level: {showLine: true, pointRadius: 0, pointStyle: 'line', borderWidth: 1.5},
      marks: {pointRadius: 3},
      rings: {pointRadius: 9, pointHoverRadius: 9, pointStyle: 'circle', backgroundColor: '#0000', clip: 12},
    };
    const data = one.points.map((point) => ({...point, x: point.x + shift}));
    return {...datasetOf(one), ...styles[one.style || 'curve'], data};
  });
  const describe = (/** @type {{dataset: any, raw: Point & {y: number}}} */ {dataset, raw}) =>
    `${dataset.label}: ${figureOn(y, raw.y)} at ${figureOn(x, x.names ? Math.round(raw.x) + 0 : raw.x)}`;
  const options = {
    scales: {x: scaleOf(x, series, 'x'), y: scaleOf(y, series, 'y')},
    interaction: {mode: 'nearest', intersect: false},
    plugins: legendAndTooltip(true, describe),
  };
  const config = {type: 'scatter', data: {datasets}, options, plugins: [intervals]};
  return {height: printing ? 220 : 300, config, remark: x.names ? '' : hiddenCurves(series)};
}

const stripes = {
  id: 'stripes',
  /** @param {any} chart */
  beforeDraw({ctx: pen, scales, chartArea}) {
    pen.save();
    pen.fillStyle = '#f4f6f9';
    for (let row = 0; row < scales.y.max; row += 2) {
      const top = scales.y.getPixelForValue(row - 0.5);
      pen.fillRect(chartArea.left, top, chartArea.width, scales.y.getPixelForValue(row + 0.5) - top);
    }
    pen.restore();
  },
};

/**
 * A row for each name, with marks along one axis. A point's y is its row. The points of a `range` series are joined.
 * @param {Axis} x @param {Rows} rows @param {Series[]} series
 * @returns {Plot}
 */
function rowChart(x, rows, series) {
  const datasets = series.map((one, index) => {
    const shift = rows.spread ? 0.7 * ((index + 0.5) / series.length - 0.5) : 0;
    return {
      ...datasetOf(one), showLine: Boolean(one.range), borderDash: [], borderWidth: one.range ? 3 : 2,
      pointBorderWidth: 2, pointRadius: one.range && one.points.length === 3 ? [0, 5, 0] : rows.spread ? 4 : 5,
      data: one.points.map((point) => ({...point, y: Number(point.y) + shift})),
    };
  });
  const describe = (/** @type {{dataset: any, raw: Point}} */ {dataset, raw}) =>
    `${dataset.label}: ${figureOn(x, raw.x)}`;
  const unnamed = (/** @type {Series} */ one) => rows.spread || !rows.names.includes(one.label);
  const plugins = legendAndTooltip(series.some(unnamed), describe);
  const filter = (/** @type {any} */ entry) => unnamed(series[entry.datasetIndex]);
  Object.assign(plugins.legend.labels, {filter});
  const scales = {x: scaleOf(x, series, 'x'), y: rowScale(rows.names, rows.suffixes)};
  if (rows.figures) {
    const figures = rows.figures;
    const ticks = {autoSkip: false, callback: (/** @type {number} */ row) => figures[row]};
    Object.assign(scales, {figures: {...rowScale(figures), position: 'right', ticks}});
  }
  const options = {scales, interaction: {mode: 'nearest', intersect: false}, plugins};
  const leastRow = rows.spread ? Math.max(36, 8 * series.length) : 22;
  const rowHeight = Math.max(leastRow, Math.min(240 / rows.names.length, rows.spread ? 80 : 44));
  return {
    height: 60 + rowHeight * rows.names.length,
    config: {type: 'scatter', data: {datasets}, options, plugins: [stripes]},
  };
}
