// How every report begins and ends.

/**
 * @param {Results} results
 * @param {{facts: string, answer: string, asides: string[], cautions: string[]}} parts
 */
function opening(results, {facts, answer, asides, cautions}) {
  return element('header', {},
    element('h1', {}, `${results.name} `, element('small', {}, `slotsim ${results.kind}`)),
    element('p', {id: 'answer'}, answer),
    aside([facts, ...asides].filter(Boolean).join(' ')),
    bullets(cautions, 'cautions'),
    results.thinned.length > 0 && element('p', {id: 'thinned', className: 'aside'},
      `Thinned to keep this page small. ${results.thinned.join(' ')}`));
}

/** @param {SkippedRows} skipped */
function skippedText({rows, reason, first_lines: lines, by_request: asked}) {
  const more = rows > lines.length ? ', …' : '';
  const where = lines.length > 0 ? ` (line${rows === 1 ? '' : 's'} ${lines.join(', ')}${more})` : '';
  return `${countOf(rows, 'row')} of the input ${asked ? 'left out' : 'skipped'}: ${reason}${where}.`;
}

/** @param {string} warning */
function warningText(warning) {
  return `Warning: ${withStop(warning)}`;
}

/** @param {[string, string][]} remarks A policy's label and a remark; one that several share is made once. */
function sharedRemarks(remarks) {
  /** @type {Map<string, string[]>} */
  const labels = new Map();
  remarks.forEach(([label, remark]) => labels.set(remark, [...labels.get(remark) || [], label]));
  return [...labels].map(([remark, names]) => `${listOf(names, 12)}: ${withStop(remark)}`);
}

/** @param {Results} results @param {string} flags Those that change the results. */
function ending(results, flags = '') {
  const {text, whole} = results.scenario;
  const source = whole ? 'Save the scenario below as scenario.yaml' : 'Take scenario.yaml from the results';
  return section('Reproduce this',
    element('p', {}, `Made by slotsim ${results.version}. ${source}, and run:`),
    element('pre', {id: 'command'}, `slotsim ${results.kind} scenario.yaml${flags}`),
    element('pre', {id: 'scenario'}, text),
    whole && element('div', {className: 'saving'},
      button('Save scenario.yaml', () => save('scenario.yaml', new Blob([text], {type: 'application/yaml'})))));
}
