// A chart in its frame: title, controls, caption, and the buttons that save it.

// The width of a printed chart, in CSS pixels: it fits A4 and US Letter.
const printWidth = 650;
let printing = false;

/**
 * @param {string} id Also names the saved files.
 * @param {() => Drawing} draw Called again whenever a control changes.
 * @param {Child[]} controls
 */
function figure(id, draw, ...controls) {
  const title = element('h3');
  const caption = element('figcaption', {className: 'aside'});
  const canvas = element('canvas');
  const frame = element('div', {className: 'plot'}, canvas);
  /** @type {Drawing} */
  let drawing;
  /** @type {any} */
  let chart;
  let legendHeight = 35;
  drawings.push(() => {
    drawing = draw();
    title.textContent = drawing.title;
    caption.textContent = `${drawing.caption} ${drawing.plot.remark || ''}`;
    canvas.setAttribute('role', 'img');
    canvas.setAttribute('aria-label', drawing.title);
    if (chart) {
      chart.destroy();
    }
    frame.style.width = printing ? `${printWidth}px` : '';
    frame.style.height = `${drawing.plot.height + legendHeight}px`;
    chart = new Chart(canvas, drawing.plot.config);
    // The legend takes its room from the plot, and many names on a phone would leave none.
    if (Math.abs(chart.legend.height - legendHeight) > 35) {
      legendHeight = chart.legend.height;
      frame.style.height = `${drawing.plot.height + legendHeight}px`;
      chart.resize();
    }
  });
  const saving = element('div', {className: 'saving'},
    button('Save image', () => saveImage(id, drawing.title, canvas)),
    button('Save CSV', () => saveCsv(id, drawing.csv())));
  return element('figure', {id}, title, element('div', {className: 'controls'}, ...controls), frame, caption, saving);
}

/** @param {Child[]} figures Side by side where there is room. */
function figureRow(...figures) {
  return figures.some(Boolean) && element('div', {className: 'figures'}, ...figures);
}

/** @param {boolean} starting A canvas does not follow the paper's width by itself. */
function drawForPrint(starting) {
  printing = starting;
  redraw();
}
