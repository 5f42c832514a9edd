// Each policy's look, the same in every chart, and the reader's choice of which policies to draw.

// Okabe and Ito's colours for colour-blind readers, with two of Paul Tol's in place of yellow and black.
const palette = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#332288', '#882255'];
const shapes = ['circle', 'rect', 'triangle', 'rectRot', 'rectRounded'];
const dashes = [[], [9, 3], [2, 2], [9, 3, 2, 3]];

/** @type {Look} The optimum, a bound or a target: never a policy. */
const referenceLook = {colour: '#1c2430', shape: 'crossRot', dash: [5, 4]};

/** @type {Look} What the log says happened. */
const recordedLook = {colour: '#77808c', shape: 'star', dash: [2, 2]};

/** @type {Map<string, Look>} */
const looks = new Map();
/** @type {Set<string>} */
const drawnPolicies = new Set();

/** @param {string} label */
function lookOf(label) {
  return looks.get(label) || referenceLook;
}

/** @param {string} label */
function policyName(label) {
  const swatch = element('span', {className: 'swatch'});
  swatch.style.background = lookOf(label).colour;
  return element('span', {}, swatch, shortened(label, 48));
}

/** @template {{label: string}} Policy @param {Policy[]} policies */
function drawn(policies) {
  return policies.filter((policy) => drawnPolicies.has(policy.label));
}

/** @param {string} label */
function policyBox(label) {
  const checked = drawnPolicies.has(label);
  const box = element('input', {type: 'checkbox', checked, value: label, autocomplete: 'off'});
  box.style.accentColor = lookOf(label).colour;
  box.onchange = () => {
    drawnPolicies[box.checked ? 'add' : 'delete'](label);
    redraw();
  };
  return element('label', {}, box, shortened(label, 48));
}

/**
 * Gives out the looks, and returns the tick boxes. Where there are more policies than colours, the best are drawn
 * first and get a colour each.
 * @param {string[]} labels In the scenario's order.
 * @param {string[]} bestFirst
 */
function policyPicker(labels, bestFirst) {
  const order = labels.length > palette.length ? bestFirst : labels;
  order.forEach((label, index) => looks.set(label, {
    colour: palette[index % palette.length],
    shape: shapes[index % shapes.length],
    dash: dashes[Math.floor(index / palette.length) % dashes.length],
  }));
  order.slice(0, palette.length).forEach((label) => drawnPolicies.add(label));
  const boxes = element('div', {id: 'picker', className: 'controls screen-only'}, ...order.map(policyBox));
  if (labels.length <= palette.length) {
    boxes.prepend(element('span', {className: 'aside'}, 'Draw'));
    return labels.length > 1 && boxes;
  }
  const hint = `Some charts start with the best ${palette.length} of ${labels.length} policies. Choose others`;
  return element('details', {}, element('summary', {className: 'aside'}, hint), boxes);
}
