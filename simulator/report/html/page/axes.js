// Axes, as Chart.js scales. Points keep the result files' figures; only the ticks change units.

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
