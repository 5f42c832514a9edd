// The two kinds of chart, as Chart.js configurations. Points keep the result files' figures; only ticks change units.

Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.color = '#3a4453';
Chart.defaults.borderColor = '#e6e9ee';
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.devicePixelRatio = Math.max(2, window.devicePixelRatio);  // sharp in print and in saved images

/** @param {number} number */
function tickText(number) {
  return Number(number.toPrecision(10)).toLocaleString('en-US', {maximumSignificantDigits: 10});
}

/** @param {Axis} axis @param {number} figure */
function figureOn(axis, figure) {
  const unit = axis.unit || noUnit;
  const number = amount(Number((figure / unit.size).toPrecision(12)));
  return axis.names ? axis.names[figure] : `${number}${unit.name === '%' ? '' : ' '}${unit.name}`.trim();
}

/** @param {any} scale @param {Axis} axis Ticks that are round in the axis's unit, and not in the data's. */
function placeTicks(scale, axis) {
  const size = (axis.unit || noUnit).size;
  const room = scale.isHorizontal() ? scale.chart.width / 85 : scale.chart.height / 55;
  const rough = (scale.max - scale.min) / size / Math.max(room, 3);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(power * ([1, 2, 5].find((lead) => lead * power >= rough) || 10), axis.whole ? 1 : 0) * size;
  const first = Math.ceil(scale.min / step - 1e-9);
  const count = Math.floor(scale.max / step + 1e-9) - first + 1;
  scale.ticks = Array.from({length: count}, (_, index) => ({value: (first + index) * step + 0}))
    .filter((tick) => tick.value <= (axis.ceiling || Infinity) + 1e-9 && tick.value >= (axis.signed ? -Infinity : 0));
}

/** @param {Axis} axis @param {Series[]} series @param {'x' | 'y'} key */
function extentOf(axis, series, key) {
  const points = series.flatMap((one) => one.points);
  const ends = key === 'y' ? points.flatMap((point) => [point.low, point.high]) : [];
  const figures = /** @type {number[]} */ (
    [...points.map((point) => point[key]), ...ends, ...axis.including || []].filter(Number.isFinite));
  const low = figures.length > 0 ? figures.reduce((a, b) => Math.min(a, b)) : 0;
  const high = figures.reduce((a, b) => Math.max(a, b), low);
  if (high - low <= 1e-9 * Math.abs(high)) {
    const reach = Math.abs(high) / 10 || (axis.unit || noUnit).size;
    return {min: low === 0 && !axis.signed ? -reach / 25 : low - reach, max: high + reach};
  }
  const margin = axis.tight ? 0 : (high - low) / 25;
  return {min: low - margin, max: high + margin};
}

/** @param {Axis} axis @param {Series[]} series @param {'x' | 'y'} key */
function scaleOf(axis, series, key) {
  const unit = axis.unit || noUnit;
  const title = {display: true, text: unit.name ? `${axis.title} (${unit.name})` : axis.title};
  if (axis.names) {
    return {...namedScale(axis.names), title};
  }
  const ticks = {maxRotation: 0, callback: (/** @type {number} */ value) => tickText(value / unit.size)};
  if (axis.doublings) {
    const values = axis.doublings;
    const afterBuildTicks = (/** @type {any} */ scale) => (scale.ticks = values.map((value) => ({value})));
    const extent = {min: values[0] / 1.1, max: values[values.length - 1] * 1.1};
    return {type: 'logarithmic', ...extent, title, ticks, afterBuildTicks};
  }
  return {
    type: 'linear', ...extentOf(axis, series, key), title, ticks,
    afterBuildTicks: (/** @type {any} */ scale) => placeTicks(scale, axis),
    grid: {color: (/** @type {any} */ {tick}) => axis.signed && tick && tick.value === 0 ? '#566070' : '#e6e9ee'},
  };
}

/** @param {string[]} names One at each whole number from 0. Names need not differ, as Chart.js's categories must. */
function namedScale(names, suffixes = names.map(() => '')) {
  return {
    type: 'linear', min: -0.5, max: names.length - 0.5, grid: {display: false},
    afterBuildTicks: (/** @type {any} */ scale) => (scale.ticks = names.map((_, value) => ({value}))),
    ticks: {
      /** @this {any} @param {number} index */
      callback(index) {
        const name = shortened(names[index], Math.max(12, Math.floor(this.chart.width / 20)));
        return suffixes[index] ? [name, suffixes[index]] : name;
      },
    },
  };
}

/** @param {string[]} names From the top down. @param {string[]} [suffixes] */
function rowScale(names, suffixes) {
  const scale = namedScale(names, suffixes);
  // Left to itself, Chart.js cuts off the start of a long name.
  const afterFit = (/** @type {any} */ fitted) => {
    fitted.ctx.font = `${Chart.defaults.font.size}px ${Chart.defaults.font.family}`;
    const lines = fitted.ticks.flatMap((/** @type {any} */ tick) => tick.label);
    fitted.width = 14 + Math.max(...lines.map((/** @type {string} */ line) => fitted.ctx.measureText(line).width));
  };
  return {...scale, reverse: true, afterFit, ticks: {...scale.ticks, autoSkip: false}};
}

/** @param {Series} series */
function datasetOf(series) {
  const look = series.look;
  return {
    label: series.label, data: series.points, borderColor: look.colour, backgroundColor: look.colour,
    pointStyle: look.shape, borderDash: look.dash, borderWidth: 2, pointRadius: 5, pointHoverRadius: 6, clip: 8,
    order: look === referenceLook ? 0 : 1,
  };
}

/** @param {boolean} display @param {(item: any) => string} describe */
function legendAndTooltip(display, describe) {
  const generateLabels = (/** @type {any} */ chart) => Chart.defaults.plugins.legend.labels.generateLabels(chart)
    .map((/** @type {any} */ entry) => ({...entry, text: shortened(entry.text, 44), lineDash: []}));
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
      pen.fillStyle = `${set.borderColor}2b`;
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

/**
 * Curves of y against x. Over names there is nothing between the points, so they stand side by side, unjoined.
 * @param {Axis} x @param {Axis} y @param {Series[]} series
 * @returns {Plot}
 */
function lineChart(x, y, series) {
  const datasets = series.map((one, index) => {
    const shift = x.names ? 0.5 * ((index + 0.5) / series.length - 0.5) : 0;
    const bare = one.points.length > 40 || (one.level && !x.names);
    return {
      ...datasetOf(one), showLine: !x.names, pointRadius: bare ? 0 : 3.5, ...one.level && {pointStyle: 'line'},
      data: one.points.map((point) => ({...point, x: point.x + shift})),
    };
  });
  const describe = (/** @type {{dataset: any, raw: Point & {y: number}}} */ {dataset, raw}) =>
    `${dataset.label}: ${figureOn(y, raw.y)} at ${figureOn(x, x.names ? Math.round(raw.x) + 0 : raw.x)}`;
  const options = {
    scales: {x: scaleOf(x, series, 'x'), y: scaleOf(y, series, 'y')},
    interaction: {mode: 'nearest', intersect: false},
    plugins: legendAndTooltip(true, describe),
  };
  return {height: 300, config: {type: 'scatter', data: {datasets}, options, plugins: [intervals]}};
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
      pointBorderWidth: 2, pointRadius: rows.spread ? 4 : 5,
      data: one.points.map((point) => ({...point, y: Number(point.y) + shift})),
    };
  });
  const describe = (/** @type {{dataset: any, raw: Point}} */ {dataset, raw}) =>
    `${dataset.label}: ${figureOn(x, raw.x)}`;
  const plugins = legendAndTooltip(rows.spread || series.some((one) => one.look === referenceLook), describe);
  const filter = (/** @type {any} */ entry) => rows.spread || series[entry.datasetIndex].look === referenceLook;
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
