// Figures as words. They round as the terminal does.

/** @param {number} number Whole numbers in full, others to about four digits. */
function amount(number) {
  const inFull = Math.abs(number) >= 1000 || Number.isInteger(number);
  return inFull ? Math.round(number).toLocaleString('en-US') : String(Number(number.toPrecision(4)));
}

/** @param {number} number @param {string} noun */
function countOf(number, noun) {
  return `${amount(number)} ${noun}${number === 1 ? '' : 's'}`;
}

/** @param {number} share Never shown as 0% or 100% unless it is that. */
function percent(share, decimals = 1) {
  const step = 10 ** -decimals;
  if (share > 1e-12 && 100 * share < step / 2) {
    return `<${step.toFixed(decimals)}%`;
  }
  return `${(share < 1 - 1e-12 ? Math.min(100 * share, 100 - step) : 100 * share).toFixed(decimals)}%`;
}

/** @param {number} ratio */
function ratioText(ratio) {
  return percent(ratio, 2);
}

/** @param {number} seconds @returns {Unit} The unit that suits a span of this length. */
function timeUnit(seconds) {
  const units = [{name: 'd', size: 86400}, {name: 'h', size: 3600}, {name: 'min', size: 60}];
  return units.find((unit) => Math.abs(seconds) >= 2 * unit.size) || {name: 's', size: 1};
}

/** @param {number} seconds */
function timeSpan(seconds) {
  const unit = timeUnit(seconds);
  return `${unit.size === 1 ? Number(seconds.toPrecision(3)) : (seconds / unit.size).toFixed(1)} ${unit.name}`;
}

/** @param {number} least @param {number} most One figure if the two ends read the same. */
function timeRange(least, most) {
  const [from, to] = [timeSpan(least), timeSpan(most)];
  return from === to ? to : `${timeUnit(least).size === timeUnit(most).size ? from.split(' ')[0] : from}–${to}`;
}

/** @param {number} factor */
function factorText(factor) {
  return `${factor >= 100 ? amount(Math.round(factor)) : factor.toFixed(2)}×`;
}

/** @param {number} joules @returns {Unit} */
function energyUnit(joules) {
  return Math.abs(joules) < 3.6e5 ? {name: 'J', size: 1} : {name: 'kWh', size: 3.6e6};
}

/** @param {number} joules */
function energyText(joules) {
  const unit = energyUnit(joules);
  return `${amount(joules / unit.size)} ${unit.name}`;
}

/** @type {Unit} */
const percentUnit = {name: '%', size: 0.01};
/** @type {Unit} */
const pointsUnit = {name: 'percentage points', size: 0.01};
/** @type {Unit} */
const noUnit = {name: '', size: 1};

/** @param {string[]} names "a, b and c"; past `most`, the rest are counted. */
function listOf(names, most = 4) {
  const parts = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} others`] : names;
  return parts.length < 2 ? parts.join('') : `${parts.slice(0, -1).join(', ')} and ${parts[parts.length - 1]}`;
}

/** @param {string} text */
function withStop(text) {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** @param {string} text For the program's own words, never for a name. */
function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} text @param {number} most Names often differ only at the end, so the middle goes. */
function shortened(text, most) {
  const letters = [...text];
  const half = Math.floor((most - 1) / 2);
  return letters.length <= most ? text : `${letters.slice(0, half).join('')}…${letters.slice(-half).join('')}`;
}

/** @param {string[]} facts A policy's `knows`. */
function knowledge(facts) {
  const phrases = new Map([
    ['k', 'the least demand per slot (k)'], ['d', 'the most hosts a job may use (d)'],
    ['demand', 'each host\'s demand'], ['job_mix', 'the job mix'], ['job_count', 'the number of jobs'],
  ]);
  return listOf(facts.map((fact) => phrases.get(fact) || fact), Infinity);
}
