// Utilization by host and time, as shaded cells.

/** @param {number} share From pale to dark, so that it also reads in grey. */
function heatColour(share) {
  const stops = [[247, 249, 240], [150, 210, 190], [44, 127, 184], [16, 32, 92]];
  const position = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const below = Math.min(Math.floor(position), stops.length - 2);
  const mixed = stops[below].map((low, channel) => low + (stops[below + 1][channel] - low) * (position - below));
  return `rgb(${mixed.map(Math.round).join(',')})`;
}

/** @param {any} chart */
function drawHeatKey({ctx: pen, chartArea, width}) {
  const left = width - 150;
  for (let step = 0; step < 100; ++step) {
    pen.fillStyle = heatColour(step / 99);
    pen.fillRect(left + step, chartArea.top - 22, 2, 12);
  }
  pen.fillStyle = Chart.defaults.color;
  pen.font = `12px ${Chart.defaults.font.family}`;
  pen.textAlign = 'right';
  pen.fillText('Slots in use: 0%', left - 6, chartArea.top - 12);
  pen.textAlign = 'left';
  pen.fillText('100%', left + 107, chartArea.top - 12);
}

/** @param {HeatMap} map @returns {Plot} */
function heatChart(map) {
  const end = map.time[map.time.length - 1];
  const step = (end - map.time[0]) / (map.time.length - 1) || 1;
  const cells = map.thousandths.flatMap((row, y) => row.map(
    (thousandths, column) => ({x: map.time[column] - step / 2, y, share: thousandths / 1000})));
  const x = {title: 'Time', unit: timeUnit(step * map.time.length), including: [map.time[0] - step, end], tight: true};
  const shading = {
    id: 'shading',
    /** @param {any} chart */
    beforeDatasetsDraw(chart) {
      const {ctx: pen, scales, chartArea} = chart;
      const width = chartArea.width / map.time.length;
      const height = chartArea.height / map.hosts.length;
      pen.save();
      for (const cell of cells) {
        pen.fillStyle = heatColour(cell.share);
        // The overlap hides the seams between cells.
        pen.fillRect(scales.x.getPixelForValue(cell.x) - width / 2, scales.y.getPixelForValue(cell.y - 0.5),
          width + 0.6, height + 0.6);
      }
      drawHeatKey(chart);
      pen.restore();
    },
  };
  const describe = (/** @type {{raw: typeof cells[0]}} */ {raw}) =>
    `${map.hosts[raw.y]}: ${percent(raw.share)} around ${figureOn(x, raw.x)}`;
  const options = {
    layout: {padding: {top: 28}},
    scales: {x: scaleOf(x, [], 'x'), y: rowScale(map.hosts)},
    interaction: {mode: 'nearest', intersect: false},
    plugins: legendAndTooltip(false, describe),
  };
  const datasets = [{label: 'utilization', data: cells, pointRadius: 0}];
  return {
    height: 90 + Math.max(21 * map.hosts.length, 60),
    config: {type: 'scatter', data: {datasets}, options, plugins: [shading]},
  };
}

/** @param {RunPolicy[]} policies Best first. @param {number} outages */
function heatFigure(policies, outages) {
  const mapped = policies.filter((policy) => policy.heat_map);
  const picked = choice('heat-policy', 'Policy', mapped, (policy) => policy.label);
  return mapped.length > 0 && figure('heat-map', () => {
    const {label, heat_map: heat} = picked.chosen();
    const map = /** @type {HeatMap} */ (heat);
    return {
      title: `Load by host and time under ${label}`,
      caption: [
        'Dark rows beside pale ones mean that some hosts were full while others had room.',
        outages > 0 && 'A host that is down is pale too.',
        map.hosts.some((name) => name.includes(' .. ')) && 'A row "a .. b" covers the hosts from a to b.',
      ].filter(Boolean).join(' '),
      plot: heatChart(map),
      csv: () => [['policy', 'hosts', 'time', 'utilization'], ...map.thousandths.flatMap((row, index) => row.map(
        (thousandths, column) => [label, map.hosts[index], map.time[column], thousandths / 1000]))],
    };
  }, picked.control);
}
