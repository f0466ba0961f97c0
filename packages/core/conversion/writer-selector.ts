import { ignoreRejection } from '../is-promise';
import { chooseOffer } from '../media/accept';
import { formatMediaType, formatNameOf, type MediaType } from '../media/media-type';
import { memoize } from '../media/memoize';
import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import type { OutputRequest } from '../media/output-message';
import type { MessageConverter } from './converter';
import type { Writer } from './writer';

/** What a client asked for: a format by its short name, which comes first, or else its Accept header. */
export interface AcceptPreference {
  readonly accept: string;
  readonly format: string | undefined;
}

/** A format that can be asked for, such as a `Writer`'s. */
export interface Offer {
  readonly mediaType: MediaType;
  readonly converter?: Pick<MessageConverter, 'offeredTo'>;
  /** It is the last resort, for a client that accepts nothing else. */
  readonly encodesBytes?: boolean;
}

/** Chooses among one route's writers, or among the offers of several routes. */
export class WriterSelector<T extends Offer = Writer> {
  private readonly byAccept: (accept: string) => T | null;
  private readonly conditional: boolean;

  constructor(
    readonly writers: readonly T[],
    private readonly strictBrowsers: boolean,
  ) {
    const direct = writers.filter((writer) => !writer.encodesBytes);
    const best = (accept: string, among: readonly T[]): T | undefined =>
      among[
        chooseOffer(
          accept,
          among.map(({ mediaType }) => mediaType),
          strictBrowsers,
        )
      ];
    this.byAccept = memoize((accept) => best(accept, direct) ?? best(accept, writers) ?? null);
    this.conditional = writers.some((writer) => writer.converter?.offeredTo !== undefined);
  }

  /** The choice without the formats that withdraw from this request. */
  offeredTo(request: OutputRequest): WriterSelector<T> {
    if (!this.conditional) return this;
    const offered = this.writers.filter(
      ({ converter }) => ignoreRejection(converter?.offeredTo?.(request)) ?? true,
    );
    return offered.length === this.writers.length
      ? this
      : new WriterSelector(offered, this.strictBrowsers);
  }

  find({ accept, format }: AcceptPreference): T | undefined {
    if (format === undefined) return this.byAccept(accept) ?? undefined;
    return this.writers.find(({ mediaType }) => formatNameOf(mediaType.essence) === format);
  }

  /** Throws a 406 that lists what can be written. */
  choose(preference: AcceptPreference): T {
    const writer = this.find(preference);
    if (writer) return writer;
    const { accept, format } = preference;
    const names = this.writers.map(({ mediaType }) =>
      format === undefined ? formatMediaType(mediaType) : formatNameOf(mediaType.essence),
    );
    const supported = [...new Set(names)];
    const found =
      format === undefined
        ? `No format fits the Accept header ${describeValue(accept)}.`
        : `There is no format ${describeValue(format)} here.`;
    throw new HttpError(
      406,
      supported.length > 0 ? `${found} Ask for one of: ${supported.join(', ')}.` : found,
      {
        code: 'not-acceptable',
        params: { found: format ?? accept, supported },
      },
    );
  }
}
