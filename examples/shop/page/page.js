// The steps of an import. The server keeps nothing between them, so each sends the file again.
import { fetchSample, onFile, showFile } from './drop-zone.js';
import { element, find } from './elements.js';
import {
  askForMatches,
  canBeMatched,
  chosenMatches,
  clearMatches,
  hideMatches,
} from './matching.js';
import { hideProblem, isRefusal, showProblem } from './problems.js';
import { showProducts } from './products.js';
import { endProgress, showProgress, startProgress } from './progress.js';
import { hideReport, showReport } from './report.js';
import { upload } from './upload.js';

const FORMATS = ['csv', 'xlsx'];

const downloadButtons = document.querySelectorAll('[data-format]');

let file;
/** The locale and the columns of the last check, so that an import saves what was shown. */
let settings;
/** The rejected rows as a file by its format, once the others have been imported. */
let keptRejects;
/** The step that is under way: its `controller`, and whether it `canCancel`. */
let running;

onFile(open);
find('#sample').addEventListener('click', openSample);
find('#locale').addEventListener('change', () => {
  find('#kept-format').hidden = true;
  check({ keepsFocus: true });
});
find('#retry').addEventListener('click', () => (file ? check() : openSample()));
find('#cancel').addEventListener('click', () => running.controller.abort());
find('#import').addEventListener('click', save);
find('#matching').addEventListener('change', hideReport);
find('#matching').addEventListener('submit', (event) => {
  event.preventDefault();
  check();
});
for (const button of downloadButtons) {
  button.addEventListener('click', () => download(button.dataset.format));
}
showProducts();

function openSample() {
  fetchSample().then(open, () => showProblem({ code: 'unreachable' }));
}

function open(newFile) {
  if (isSaving()) return;
  file = newFile;
  showFile(file);
  clearMatches();
  showKeptFormat();
  check();
}

/**
 * Mended rows must be read as their first file was, whatever they are named. In any other file,
 * `1.250` may mean something else. So the number format is kept, and the report says so.
 */
function showKeptFormat() {
  const [{ value, text }] = find('#locale').selectedOptions;
  find('#kept-format strong').textContent = text;
  find('#kept-format').hidden = value === '';
}

function check({ keepsFocus = false } = {}) {
  if (isSaving()) return;
  const locale = find('#locale').value;
  settings = { ...chosenMatches(), ...(locale && { locale }) };
  keptRejects = undefined;
  hideReport();
  offerDownloads(FORMATS);

  run('Checking the file…', { canCancel: true }, async (send) => {
    const report = await jsonOf(await send({ dryRun: true }));
    showReport(report, { isSaved: false });
    if (keepsFocus) find('#status').textContent = find('#report-title').textContent;
    else find('#report-title').focus();
  });
}

function download(format) {
  const name = `rejected.${format}`;
  if (keptRejects) return saveAs(name, keptRejects[format]);
  if (running) return;

  run('Collecting the rejected rows…', { canCancel: true }, async (send) => {
    saveAs(name, await send({ dryRun: true, format }));
  });
}

function save() {
  if (running) return;

  run('Importing…', { canCancel: false }, async (send) => {
    // After the import, every good row's SKU is taken. So the rejected rows are fetched before it.
    const rejects = {};
    const formats = find('#rejected').hidden ? [] : FORMATS;
    for (const format of formats) rejects[format] = await send({ dryRun: true, format });

    const report = await send({}).then(jsonOf, (problem) => {
      hideReport();
      throw isRefusal(problem) ? problem : { code: 'unconfirmed' };
    });
    keptRejects = rejects;
    hideMatches();
    offerDownloads(formats);
    showReport(report, { isSaved: true });
    find('#report-title').focus();
  });
}

/** Runs a step in place of any other, with its progress, and shows why if it fails. */
async function run(activity, { canCancel }, step) {
  running?.controller.abort();
  const controller = new AbortController();
  const own = { controller, canCancel };
  running = own;

  const watchers = { signal: controller.signal, onProgress: showProgress };
  hideProblem();
  startProgress(activity, { canCancel });
  try {
    await step((query) => upload(file, { ...settings, ...query }, watchers));
  } catch (problem) {
    if (running === own) showFailure(problem);
  }

  if (running !== own) return;
  running = undefined;
  endProgress();
  showProducts();
}

function showFailure(problem) {
  if (canBeMatched(problem)) askForMatches(problem);
  else showProblem(problem);
}

function isSaving() {
  return running?.canCancel === false;
}

function offerDownloads(formats) {
  for (const button of downloadButtons) button.hidden = !formats.includes(button.dataset.format);
}

async function jsonOf(blob) {
  return JSON.parse(await blob.text());
}

function saveAs(name, blob) {
  const href = URL.createObjectURL(blob);
  element('a', { href, download: name }).click();
  // The browser may start to read the link only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
