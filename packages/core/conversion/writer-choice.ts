import { chooseOffer } from '../media/accept';
import { formatMediaType, formatNameOf } from '../media/media-type';
import { memoize } from '../media/memoize';
import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import type { OutputRequest } from '../media/output-message';
import type { Writer } from './writer';

/** What a client asked for: a format by its short name, which comes first, or else its Accept header. */
export interface Wish {
  readonly accept: string;
  readonly format: string | undefined;
}

/** Chooses among one route's writers. */
export class WriterChoice {
  private readonly byAccept: (accept: string) => number;
  private readonly conditional: boolean;

  constructor(
    readonly writers: readonly Writer[],
    private readonly strictBrowsers: boolean,
  ) {
    const offers = writers.map((writer) => writer.mediaType);
    this.byAccept = memoize((accept) => chooseOffer(accept, offers, strictBrowsers));
    this.conditional = writers.some((writer) => writer.converter.offeredTo !== undefined);
  }

  /** The choice without the formats that withdraw from this request. */
  offeredTo(request: OutputRequest): WriterChoice {
    if (!this.conditional) return this;
    const offered = this.writers.filter(({ converter }) => converter.offeredTo?.(request) ?? true);
    return offered.length === this.writers.length ? this : new WriterChoice(offered, this.strictBrowsers);
  }

  find({ accept, format }: Wish): Writer | undefined {
    if (format === undefined) return this.writers[this.byAccept(accept)];
    return this.writers.find(({ mediaType }) => formatNameOf(mediaType.essence) === format);
  }

  /** Throws a 406 that lists what can be written. */
  choose(wish: Wish): Writer {
    const writer = this.find(wish);
    if (writer) return writer;
    const { accept, format } = wish;
    const names = this.writers.map(({ mediaType }) =>
      format === undefined ? formatMediaType(mediaType) : formatNameOf(mediaType.essence),
    );
    const supported = [...new Set(names)];
    const found =
      format === undefined
        ? `No format fits the Accept header ${describeValue(accept)}.`
        : `There is no format ${describeValue(format)} here.`;
    throw new HttpError(406, supported.length > 0 ? `${found} Ask for one of: ${supported.join(', ')}.` : found, {
      code: 'not-acceptable',
      params: { found: format ?? accept, supported },
    });
  }
}
