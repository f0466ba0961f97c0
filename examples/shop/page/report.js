// What a check or an import found: the counts, the warnings and the rejected rows.
import { element, find } from './elements.js';
import { showRejectedRows } from './rejected-rows.js';
import { countOf, formatNumber, withLine } from './wording.js';

export function showReport(report, { isSaved }) {
  const { accepted, rejected, warnings } = report;
  const [title, detail] = isSaved ? describeImport(report) : describeCheck(report);

  find('#report-title').textContent = title;
  find('#report-detail').textContent = detail;
  find('#import').textContent = `Import ${countOf(accepted, 'product')}`;
  find('#import').hidden = isSaved || accepted === 0;
  showShare(find('#accepted-share'), accepted);
  showShare(find('#rejected-share'), rejected);
  find('#warnings').replaceChildren(...warnings.map((each) => element('li', {}, withLine(each))));

  find('#rejected-title').textContent = countOf(rejected, 'rejected row');
  find('#rejected').hidden = rejected === 0;
  showRejectedRows(report);

  find('#report').classList.toggle('saved', isSaved);
  find('#report').hidden = false;
}

export function hideReport() {
  find('#report').hidden = true;
}

function describeCheck({ accepted, rejected }) {
  const total = accepted + rejected;
  if (total === 0) return ['The file has no rows', 'Add some products below its headings.'];
  if (accepted === 0) return ['No row is ready', 'Mend the rows below, and send the file again.'];
  if (rejected === 0) return ['Every row is ready', 'Nothing is saved until you import.'];
  return [
    `${formatNumber(accepted)} of ${countOf(total, 'row')} ready`,
    'Import the good rows now, and the others when you have mended them.',
  ];
}

function describeImport({ accepted, rejected }) {
  const title = `Imported ${countOf(accepted, 'product')}`;
  if (rejected === 0) return [title, 'Every row of the file is in the shop.'];
  return [title, 'The rows below were left out. Download them, mend them and drop that file here.'];
}

function showShare(bar, count) {
  bar.style.flexGrow = count;
  bar.hidden = count === 0;
}
