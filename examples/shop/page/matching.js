// Asks which of the file's headings stands for each field that the server didn't find.
import { element, find } from './elements.js';
import { shorten } from './wording.js';

const LABELS = { sku: 'SKU', name: 'Name', supplier: 'Supplier', price: 'Price', stock: 'Stock' };

const form = find('#matching');
/** The matches of the file before, since its mended rows come back under the same headings. */
let earlier = {};

form.addEventListener('change', refuseRepeats);

/** A file with too few columns can't be mended by matching them. */
export function canBeMatched({ code, headings, missing }) {
  return code === 'missing-columns' && headings?.length >= missing?.length;
}

/**
 * Takes a `missing-columns` problem. What was matched before stays as it is. Where an earlier
 * file's matches answer every new question, the form is submitted, and stays in sight.
 */
export function askForMatches({ headings, missing }) {
  const choices = [...new Set(headings)].filter(isOwnHeading);
  const unasked = missing.filter((field) => !form.elements.namedItem(`columns.${field}`));
  find('#matches').append(...unasked.map((field) => questionFor(field, choices)));
  form.hidden = false;
  find('#matching-title').focus();

  refuseRepeats();
  const isAnswered = unasked.length > 0 && form.checkValidity();
  if (isAnswered) form.requestSubmit();
}

/** `Problem` is the column that the shop adds to rejected rows. */
function isOwnHeading(heading) {
  return heading.trim() !== '' && heading !== 'Problem';
}

function questionFor(field, headings) {
  const options = headings.map((heading) => new Option(shorten(heading), heading));
  const select = element(
    'select',
    { id: `match-${field}`, name: `columns.${field}`, required: true },
    new Option('Choose a column', ''),
    ...options,
  );
  if (headings.includes(earlier[select.name])) select.value = earlier[select.name];
  return element('div', {}, element('label', { htmlFor: select.id }, LABELS[field]), select);
}

function refuseRepeats() {
  const taken = new Set();
  for (const select of form.querySelectorAll('select')) {
    const isRepeat = select.value !== '' && taken.has(select.value);
    select.setCustomValidity(isRepeat ? 'This column is matched already. Choose another.' : '');
    taken.add(select.value);
  }
}

/** Gives the query's parameters, such as `{ 'columns.price': 'Cost' }`. */
export function chosenMatches() {
  const chosen = [...new FormData(form)].filter(([, heading]) => heading !== '');
  return Object.fromEntries(chosen);
}

export function hideMatches() {
  form.hidden = true;
}

export function clearMatches() {
  earlier = { ...earlier, ...chosenMatches() };
  find('#matches').replaceChildren();
  hideMatches();
}
