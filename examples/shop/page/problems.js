// Says why a whole file got no report.
import { element, find } from './elements.js';
import { withLine } from './wording.js';

const MAX_FAULTS = 10;

const EXPLANATIONS = {
  cancelled: { title: 'The upload was cancelled', detail: 'Nothing was saved.', canRetry: true },
  unreachable: {
    title: 'The connection was lost',
    detail: 'Nothing was saved. Try again when you are back online.',
    canRetry: true,
  },
  unconfirmed: {
    title: 'The import was not confirmed',
    detail:
      'Either all the good rows were saved, or none. Check the file again to see which: ' +
      'no product is ever added twice.',
    canRetry: true,
  },
  unreadable: {
    title: 'The file can’t be opened',
    detail: 'It may have been changed or moved. Choose it again.',
  },
  'unsupported-media-type': {
    title: 'This kind of file can’t be read',
    detail: 'Save it as CSV or as an Excel workbook (.xlsx), and choose it again.',
  },
  'invalid-text': {
    title: 'Some characters can’t be read',
    detail: 'Save the file as “CSV UTF-8” or as an Excel workbook, and choose it again.',
  },
  'empty-file': {
    title: 'The file is empty',
    detail: 'Start from the template, and add your products below its headings.',
  },
  'missing-columns': {
    title: 'The file has too few columns',
    detail: 'It needs a SKU, a name, a supplier, a price and a stock, as the template has.',
  },
  'too-many-rejected': {
    title: 'Too many rows have mistakes',
    detail: 'Nothing was saved. These are the first mistakes:',
  },
};

const SERVER_FAILURE = {
  title: 'The shop has a problem',
  detail: 'It is not your file’s fault. Try again in a moment.',
  canRetry: true,
};

export function showProblem(problem) {
  const { title, detail, canRetry } = explain(problem);
  const faults = problem.code === 'too-many-rejected' ? problem.errors.slice(0, MAX_FAULTS) : [];

  find('#problem-title').textContent = title;
  find('#problem-detail').textContent = detail;
  find('#problem-faults').replaceChildren(
    ...faults.map((fault) => element('li', {}, withLine(fault))),
  );
  find('#retry').hidden = !canRetry;
  find('#problem').hidden = false;
  find('#problem-title').focus();
}

export function hideProblem() {
  find('#problem').hidden = true;
}

/** A refusal is sure to have saved nothing. After any other failure, the page can't know. */
export function isRefusal({ status }) {
  return status >= 400 && status < 500;
}

function explain(problem) {
  if (Object.hasOwn(EXPLANATIONS, problem.code)) return EXPLANATIONS[problem.code];
  if (!isRefusal(problem)) return SERVER_FAILURE;

  const [fault] = problem.errors ?? [];
  return { title: 'The file was refused', detail: fault ? withLine(fault) : problem.detail };
}
