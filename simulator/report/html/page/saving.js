// Saves what the page shows as files.

/** @param {string} name @param {Blob} content */
function save(name, content) {
  const href = URL.createObjectURL(content);
  element('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {Cell} cell As in the result files, an apostrophe keeps a spreadsheet from running text as a formula. */
function csvCell(cell) {
  if (typeof cell !== 'string') {
    return cell === null ? '' : String(cell);
  }
  const text = /^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[,";\t-\r]|^ | $/.test(cell) ? `"${text.replace(/"/g, '""')}"` : text;
}

/** @param {string} name @param {Cell[][]} rows The header first. */
function saveCsv(name, rows) {
  save(`${name}.csv`, new Blob(rows.map((row) => `${row.map(csvCell).join(',')}\n`), {type: 'text/csv'}));
}

/** @param {string} name @param {string} title @param {HTMLCanvasElement} chart On white, under its title. */
function saveImage(name, title, chart) {
  const scale = chart.width / chart.clientWidth;
  const margin = 14 * scale;
  const top = 44 * scale;
  const image = element('canvas', {width: chart.width + 2 * margin, height: chart.height + top + margin});
  const pen = /** @type {CanvasRenderingContext2D} */ (image.getContext('2d'));
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, image.width, image.height);
  pen.fillStyle = referenceLook.colour;
  pen.font = `bold ${15 * scale}px system-ui, sans-serif`;
  pen.fillText(title, margin, 28 * scale, chart.width);
  pen.drawImage(chart, margin, top);
  image.toBlob((png) => png && save(`${name}.png`, png));
}
