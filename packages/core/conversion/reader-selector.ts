import {
  parametersMatch,
  covers,
  formatMediaType,
  formatNameOf,
  isRange,
  parseMediaType,
  type MediaType,
} from '../media/media-type';
import { memoize } from '../media/memoize';
import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import type { Reader } from './reader';

export interface ChosenReader {
  readonly reader: Reader;
  readonly contentType: MediaType;
}

/** Chooses among one route's readers by Content-Type. */
export class ReaderSelector {
  /** The reader for a Content-Type header, if there is one. The results are cached. */
  readonly find: (contentType: string) => ChosenReader | undefined;

  constructor(readonly readers: readonly Reader[]) {
    this.find = memoize((header) => findReader(readers, header));
  }

  /** The 415 for a Content-Type that is none of `supported`. */
  static unsupported(header: string | undefined, supported: readonly string[]): HttpError {
    const supportedList = supported.join(', ');
    const problem = header
      ? `The Content-Type ${describeValue(header)} can't be read here.`
      : 'The body has no Content-Type.';
    return new HttpError(415, `${problem} Send one of: ${supportedList}.`, {
      code: 'unsupported-media-type',
      headers: { Accept: supportedList },
      params: { found: header, supported },
    });
  }

  /**
   * The media types to list in a 415. Ranges such as `application/*+json` are left out unless there
   * is nothing else, since an Accept header can't hold them.
   */
  get supportedMediaTypes(): string[] {
    const names = this.readers.map(({ range }) => formatMediaType(range));
    const validInAccept = names.filter((name) => !name.includes('*+'));
    return validInAccept.length > 0 ? validInAccept : names;
  }

  /** As `find`, but throws a 415 where no reader fits. */
  choose(header: string | undefined): ChosenReader {
    const chosen = header === undefined ? undefined : this.find(header);
    if (chosen) return chosen;
    throw ReaderSelector.unsupported(header, this.supportedMediaTypes);
  }

  /** The reader for a file's extension, such as `csv`. */
  findByFormatName(name: string): ChosenReader | undefined {
    const reader = this.readers.find(
      ({ range }) => !isRange(range.essence) && formatNameOf(range.essence) === name,
    );
    return reader && { reader, contentType: reader.range };
  }
}

function findReader(readers: readonly Reader[], header: string): ChosenReader | undefined {
  const contentType = parseMediaType(header);
  if (!contentType || isRange(contentType.essence)) return undefined;

  const reader = readers.find(
    ({ range }) =>
      covers(range.essence, contentType.essence) && parametersMatch(range, contentType),
  );
  return reader && { reader, contentType };
}
