// How every report begins and ends.

/**
 * @param {Results} results
 * @param {{answer: string, finding?: string | false, facts: (string | false)[], cautions: string[]}} parts
 */
function opening(results, {answer, finding, facts, cautions}) {
  return element('header', {},
    element('h1', {}, `${results.name} `, element('small', {}, `slotsim ${results.kind}`)),
    element('p', {id: 'answer'}, answer),
    finding ? element('p', {id: 'finding'}, finding) : null,
    aside(facts.filter(Boolean).join(' ')),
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

/** @param {Account[]} policies @param {(policy: Account) => string[]} remarksOf Each remark once, with its policies. */
function sharedRemarks(policies, remarksOf) {
  /** @type {Map<string, string[]>} */
  const labels = new Map();
  for (const policy of policies) {
    remarksOf(policy).forEach((remark) => labels.set(remark, [...labels.get(remark) || [], policy.label]));
  }
  return [...labels];
}

/** @param {Account[]} policies */
function policyRemarks(policies) {
  return sharedRemarks(policies, ({notes}) => notes).map(
    ([note, labels]) => `${listOf(labels, 12)}: ${withStop(note)}`);
}

/** @param {Account[]} policies */
function toldInAdvance(policies) {
  return sharedRemarks(policies, ({knows}) => knows.length > 0 ? [knowledge(knows)] : []).map(
    ([facts, labels]) => `${listOf(labels, 12)} ${labels.length > 1 ? 'were' : 'was'} told ${facts} in advance.`);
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
