// A table that sorts by any column.

/** @param {Cell} a @param {Cell} b */
function compareCells(a, b) {
  const numbers = typeof a === 'number' && typeof b === 'number';
  return numbers ? a - b : String(a).localeCompare(String(b), 'en', {numeric: true});
}

/**
 * @template Row
 * @param {Row[]} rows @param {Column<Row>} column @param {number} direction Empty cells come last either way.
 */
function sortedRows(rows, column, direction) {
  const filled = rows.filter((row) => column.value(row) !== null);
  filled.sort((a, b) => direction * compareCells(column.value(a), column.value(b)));
  return [...filled, ...rows.filter((row) => column.value(row) === null)];
}

/** @template Row @param {Row} row @param {Column<Row>} column */
function tableCell(row, column) {
  const value = column.value(row);
  const content = value === null ? '–' : column.show ? column.show(value, row) : String(value);
  const prose = typeof content === 'string' && content.length > 30 ? ' prose' : '';
  return element('td', {className: column.words ? `words${prose}` : ''}, content);
}

/**
 * @template Row
 * @param {string} id Also names the saved file.
 * @param {(Column<Row> | false)[]} wanted
 * @param {Row[]} rows
 */
function sortableTable(id, wanted, rows) {
  const mostShown = 500;
  const columns = /** @type {Column<Row>[]} */ (wanted.filter(Boolean));
  const body = element('tbody');
  let order = rows;
  const fill = () => body.replaceChildren(...order.slice(0, mostShown).map(
    (row) => element('tr', {}, ...columns.map((column) => tableCell(row, column)))));
  const headings = columns.map((column) => {
    const heading = element('th', {scope: 'col', className: column.words ? 'words' : ''}, button(column.title, () => {
      const rising = heading.getAttribute('aria-sort') !== 'ascending';
      headings.forEach((other) => other.removeAttribute('aria-sort'));
      heading.setAttribute('aria-sort', rising ? 'ascending' : 'descending');
      order = sortedRows(rows, column, rising ? 1 : -1);
      fill();
    }));
    return heading;
  });
  fill();
  const fields = columns.flatMap((column) => [column, ...column.alsoSaved || []]);
  const csv = () => [fields.map((field) => field.key), ...order.map((row) => fields.map((field) => field.value(row)))];
  return element('div', {id},
    element('div', {className: 'scroll', tabIndex: 0},
      element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body)),
    rows.length > mostShown && aside(
      `The first ${mostShown} of ${amount(rows.length)} rows, in the order chosen. The saved CSV has them all.`),
    element('div', {className: 'saving'},
      rows.length > 1 && element('span', {className: 'aside'}, 'A heading sorts its column.'),
      button('Save CSV', () => saveCsv(id, csv()))));
}

/** @type {Column<{label: string}>} */
const policyColumn = {key: 'policy', title: 'Policy', words: true, value: (row) => row.label, show: policyName};
/** @type {Column<{knows: string[]}>} */
const knowsColumn = {
  key: 'knows', title: 'Told in advance', words: true, value: (row) => knowledge(row.knows) || 'nothing',
};
