// The table of rejected rows, a page at a time, with each fault at its cell.
// Its elements state their roles, since a table that CSS lays out as cards may lose them.
import { element, find } from './elements.js';
import { formatNumber, shorten } from './wording.js';

const PAGE_SIZE = 25;

const table = find('#rejected-rows');
let report;
let start = 0;

find('#previous').addEventListener('click', () => turnTo(start - PAGE_SIZE));
find('#next').addEventListener('click', () => turnTo(start + PAGE_SIZE));

export function showRejectedRows(newReport) {
  report = newReport;
  showPage(0);
}

function turnTo(newStart) {
  if (newStart < 0 || newStart >= report.rows.length) return;
  showPage(newStart);
  find('#rejected').scrollIntoView();
}

function showPage(newStart) {
  start = newStart;
  const total = report.rows.length;
  const end = Math.min(start + PAGE_SIZE, total);
  const rows = report.rows.slice(start, end);

  // A ragged row may have cells past the last heading.
  const width = Math.max(report.headings.length, ...rows.map(({ cells }) => cells.length));
  const headings = Array.from({ length: width }, (_, index) => report.headings[index] ?? '');

  table.tHead.replaceChildren(headerRow(headings));
  table.tBodies[0].replaceChildren(...rows.flatMap((row) => tableRowsOf(row, headings)));
  table.parentElement.scrollTop = 0;

  const range = `${formatNumber(start + 1)}–${formatNumber(end)}`;
  find('#range').textContent = `${range} of ${formatNumber(total)}`;
  // A button that is really disabled would drop the keyboard's focus.
  find('#previous').ariaDisabled = start === 0;
  find('#next').ariaDisabled = end === total;
  find('#pages').hidden = total <= PAGE_SIZE;
}

function headerRow(headings) {
  const labels = ['Line', ...headings.map(labelOf)];
  const cells = labels.map((label) => element('th', { role: 'columnheader' }, label));
  return element('tr', { role: 'row' }, ...cells);
}

/** Gives the row itself and, below it, one for the faults that are no single cell's. */
function tableRowsOf({ line, cells, errors }, headings) {
  const faultsAt = (index) => errors.filter(({ column }) => headings.indexOf(column) === index);
  const rowFaults = faultsAt(-1);

  const lineCell = element('th', { role: 'rowheader' }, String(line ?? ''));
  const dataCells = headings.map((heading, index) =>
    dataCell(heading, cells[index] ?? '', faultsAt(index)),
  );
  const row = element('tr', { role: 'row' }, lineCell, ...dataCells);
  if (rowFaults.length === 0) return [row];

  lineCell.rowSpan = 2;
  const properties = { role: 'cell', className: 'faulty', colSpan: headings.length };
  const note = element('td', properties, ...rowFaults.map(explanationOf));
  return [row, element('tr', { role: 'row', className: 'row-faults' }, note)];
}

function dataCell(heading, text, faults) {
  const value = element('span', { className: 'value' }, shorten(text));
  const cell = element('td', { role: 'cell' }, value, ...faults.map(explanationOf));
  cell.classList.toggle('faulty', faults.length > 0);
  cell.classList.toggle('padding', heading === '' && text === '');
  cell.dataset.heading = labelOf(heading);
  return cell;
}

function explanationOf({ message }) {
  return element('p', { className: 'fault' }, message);
}

function labelOf(heading) {
  return shorten(heading) || 'No heading';
}
