import { ignoreRejection } from '../is-promise';
import { chooseOffer } from '../media/accept';
import { formatMediaType, formatNameOf, type MediaType } from '../media/media-type';
import { memoize } from '../media/memoize';
import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import type { OutputRequest } from '../media/output-message';
import type { MessageConverter } from './converter';
import type { Writer } from './writer';

/** What a client asked for. A format's short name, as in `?format=csv`, wins over Accept. */
export interface AcceptPreference {
  readonly accept: string;
  readonly format: string | undefined;
}

/** A format that can be asked for, such as a `Writer`'s. */
export interface Offer {
  readonly mediaType: MediaType;
  readonly converter?: Pick<MessageConverter, 'offeredTo'>;
  /** Whether it writes bytes as text. It is then chosen only if the client accepts nothing else. */
  readonly encodesBytes?: boolean;
}

/** Chooses among one route's writers, or among the offers of several routes. */
export class WriterSelector<T extends Offer = Writer> {
  /** Gives `null` where nothing fits, since `memoize` doesn't cache `undefined`. */
  private readonly findByAccept: (accept: string) => T | null;
  /** Whether any converter has `offeredTo`, so that the offers depend on the request. */
  private readonly dependsOnRequest: boolean;

  constructor(
    readonly writers: readonly T[],
    private readonly strictBrowsers: boolean,
  ) {
    const preferred = writers.filter((writer) => !writer.encodesBytes);
    this.findByAccept = memoize(
      (accept) => this.negotiate(accept, preferred) ?? this.negotiate(accept, writers) ?? null,
    );
    this.dependsOnRequest = writers.some((writer) => writer.converter?.offeredTo !== undefined);
  }

  /** A selector without the writers whose converter declines this request. */
  offeredTo(request: OutputRequest): WriterSelector<T> {
    if (!this.dependsOnRequest) return this;

    const offered = this.writers.filter(
      ({ converter }) => ignoreRejection(converter?.offeredTo?.(request)) ?? true,
    );
    if (offered.length === this.writers.length) return this;
    return new WriterSelector(offered, this.strictBrowsers);
  }

  find({ accept, format }: AcceptPreference): T | undefined {
    if (format === undefined) return this.findByAccept(accept) ?? undefined;
    return this.writers.find(({ mediaType }) => formatNameOf(mediaType.essence) === format);
  }

  /** As `find`, but throws a 406 that lists what can be written. */
  choose(preference: AcceptPreference): T {
    const writer = this.find(preference);
    if (writer) return writer;
    throw this.notAcceptableError(preference);
  }

  private negotiate(accept: string, writers: readonly T[]): T | undefined {
    const mediaTypes = writers.map(({ mediaType }) => mediaType);
    const index = chooseOffer(accept, mediaTypes, this.strictBrowsers);
    return writers[index];
  }

  private notAcceptableError({ accept, format }: AcceptPreference): HttpError {
    const names = this.writers.map(({ mediaType }) =>
      format === undefined ? formatMediaType(mediaType) : formatNameOf(mediaType.essence),
    );
    const supported = [...new Set(names)];

    const problem =
      format === undefined
        ? `No format fits the Accept header ${describeValue(accept)}.`
        : `There is no format ${describeValue(format)} here.`;
    const remedy = supported.length > 0 ? ` Ask for one of: ${supported.join(', ')}.` : '';
    return new HttpError(406, problem + remedy, {
      code: 'not-acceptable',
      params: { found: format ?? accept, supported },
    });
  }
}
