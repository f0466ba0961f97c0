// The bar that shows an upload, and then the wait for its answer.
import { find } from './elements.js';

const bar = find('#progress');

export function startProgress(activity, { canCancel }) {
  find('#activity').textContent = activity;
  find('#status').textContent = activity;
  find('#cancel').hidden = !canCancel;
  find('#upload').hidden = false;
  bar.value = 0;
}

export function showProgress(fraction) {
  // A bar with no value says that the wait is of unknown length.
  if (fraction < 1) bar.value = fraction;
  else bar.removeAttribute('value');
}

export function endProgress() {
  find('#upload').hidden = true;
}
