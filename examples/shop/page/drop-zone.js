// Takes a file that is dropped or chosen, or the sample, and shows which it is.
import { find } from './elements.js';
import { formatSize } from './wording.js';

const zone = find('#drop-zone');
const input = find('#file');

export function onFile(listener) {
  find('#choose').addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    const [file] = input.files;
    // Otherwise, choosing the same file again after mending it would be no change.
    input.value = '';
    if (file) listener(file);
  });

  // The whole page takes a drop, since a browser would open a file that misses the zone.
  document.addEventListener('dragover', (event) => {
    event.preventDefault();
    zone.classList.add('dragging');
  });
  document.addEventListener('dragleave', () => zone.classList.remove('dragging'));
  document.addEventListener('drop', (event) => {
    event.preventDefault();
    zone.classList.remove('dragging');
    const [file] = event.dataTransfer.files;
    if (file) listener(file);
  });
}

export async function fetchSample() {
  const response = await fetch('page/sample.csv');
  if (!response.ok) throw new Error(`The sample got the status ${response.status}.`);
  return new File([await response.blob()], 'sample.csv');
}

export function showFile({ name, size }) {
  zone.classList.add('filled');
  find('#file-name').textContent = name;
  find('#file-size').textContent = formatSize(size);
  find('#choose').textContent = 'Choose another file';
  find('#choose').classList.remove('primary');
  find('#number-format').hidden = false;
  find('#sample').hidden = true;
}
