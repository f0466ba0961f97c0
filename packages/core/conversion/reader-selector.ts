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
  readonly find: (contentType: string) => ChosenReader | undefined;

  constructor(readonly readers: readonly Reader[]) {
    this.find = memoize((header) => {
      const contentType = parseMediaType(header);
      if (!contentType || isRange(contentType.essence)) return undefined;
      const reader = readers.find(
        ({ range }) =>
          covers(range.essence, contentType.essence) && parametersMatch(range, contentType),
      );
      return reader && { reader, contentType };
    });
  }

  /** The 415 for a Content-Type that is none of `supported`. */
  static unsupported(header: string | undefined, supported: readonly string[]): HttpError {
    const listed = supported.join(', ');
    const found = header
      ? `The Content-Type ${describeValue(header)} can't be read here.`
      : 'The body has no Content-Type.';
    return new HttpError(415, `${found} Send one of: ${listed}.`, {
      code: 'unsupported-media-type',
      headers: { Accept: listed },
      params: { found: header, supported },
    });
  }

  /** What can be read, without `application/*+json` and its like, which an Accept header can't hold. */
  get readable(): string[] {
    const names = this.readers.map(({ range }) => formatMediaType(range));
    const valid = names.filter((name) => !name.includes('*+'));
    return valid.length > 0 ? valid : names;
  }

  choose(header: string | undefined): ChosenReader {
    const chosen = header === undefined ? undefined : this.find(header);
    if (chosen) return chosen;
    throw ReaderSelector.unsupported(header, this.readable);
  }

  /** The reader for a file's extension, such as `csv`. */
  findByFormatName(name: string): ChosenReader | undefined {
    const reader = this.readers.find(
      ({ range }) => !isRange(range.essence) && formatNameOf(range.essence) === name,
    );
    return reader && { reader, contentType: reader.range };
  }
}
