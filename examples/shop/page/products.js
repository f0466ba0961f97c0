// The products that are in the shop now.
import { element, find } from './elements.js';
import { countOf, formatNumber } from './wording.js';

const MAX_SHOWN = 100;

const formatPrice = new Intl.NumberFormat('en', { minimumFractionDigits: 2 }).format;

export async function showProducts() {
  // One more than is shown tells whether there are more.
  const products = await fetchFirst(MAX_SHOWN + 1).catch(() => undefined);
  if (!products) {
    find('#shop-detail').textContent = 'The products can’t be loaded just now.';
    return;
  }

  find('#shop-detail').textContent = describe(products.length);
  find('#products tbody').replaceChildren(...products.slice(0, MAX_SHOWN).map(rowOf));
  find('#products').hidden = products.length === 0;
  find('#export').hidden = products.length === 0;
}

/** The route streams every product, so this hangs up as soon as it has enough. */
async function fetchFirst(count) {
  const response = await fetch('products?format=ndjson');
  if (!response.ok) throw new Error(`The products got the status ${response.status}.`);

  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  let lines = [];
  while (lines.length < count) {
    const { done, value } = await reader.read();
    if (done) break;
    text += value;
    lines = text.split('\n').slice(0, -1);
  }
  await reader.cancel();
  return lines.slice(0, count).map((line) => JSON.parse(line));
}

function describe(count) {
  if (count === 0) return 'No products yet. Those that you import will be here.';
  if (count > MAX_SHOWN) return `The first ${MAX_SHOWN} products by SKU. An export has them all.`;
  return countOf(count, 'product');
}

function rowOf({ sku, name, supplier, price, stock }) {
  return element(
    'tr',
    {},
    element('th', { scope: 'row' }, sku),
    element('td', {}, name),
    element('td', {}, supplier),
    element('td', { className: 'number' }, formatPrice(price)),
    element('td', { className: 'number' }, formatNumber(stock)),
  );
}
