import type { ResolvedType } from '../body-types/resolved-type';
import { ignoreRejection } from '../is-promise';
import {
  covers,
  isRange,
  parametersMatch,
  requireMediaType,
  type MediaType,
} from '../media/media-type';
import type { MessageConverter } from './converter';

export type Operation = 'read' | 'write';

/** A converter in the registry, with its media types checked and parsed. */
export class RegisteredConverter {
  /** All that it can serve where a route names a media type: `mediaTypes` and `alsoReads`. */
  readonly servedRanges: readonly MediaType[];
  /** Its `mediaTypes` without the ranges. */
  private readonly offers: readonly MediaType[];
  private readonly alsoReads: readonly MediaType[];

  /** Throws for anything that is not a well-formed converter. */
  constructor(readonly converter: MessageConverter) {
    if (typeof converter === 'function') {
      const { name } = converter as () => void;
      throw new Error(`converters takes instances: write new ${name}() in place of ${name}`);
    }

    const { mediaTypes, alsoReads = [] } = converter as Partial<MessageConverter>;
    const { name } = converter.constructor;
    if (!Array.isArray(mediaTypes) || typeof converter.supports !== 'function') {
      throw new Error(`the converter ${name} needs a list of mediaTypes and a supports() method`);
    }

    try {
      const parsedTypes = (mediaTypes as string[]).map(requireMediaType);
      this.offers = parsedTypes.filter(({ essence }) => !isRange(essence));
      this.alsoReads = alsoReads.map(requireMediaType);
      this.servedRanges = [...parsedTypes, ...this.alsoReads];
    } catch (error) {
      throw new Error(`the converter ${name}: ${(error as Error).message}`, { cause: error });
    }
  }

  /** Whether the converter has a method for the operation, and accepts the type. */
  supports(operation: Operation, type: ResolvedType): boolean {
    const { converter } = this;
    const handlesWholeBody = converter[operation] !== undefined;
    const handlesItems = type.kind === 'list' && converter[`${operation}Items`] !== undefined;
    return (handlesWholeBody || handlesItems) && ignoreRejection(converter.supports(type));
  }

  /** What the converter serves of a media type or range that a route names, or else by default. */
  mediaTypesFor(operation: Operation, requested?: MediaType): readonly MediaType[] {
    if (!requested) return this.defaultMediaTypes(operation);
    if (isRange(requested.essence)) return this.mediaTypesWithin(operation, requested);

    const isServed = this.servedRanges.some(
      (range) => covers(range.essence, requested.essence) && parametersMatch(range, requested),
    );
    return isServed ? [requested] : [];
  }

  private defaultMediaTypes(operation: Operation): readonly MediaType[] {
    if (this.converter.explicitOnly) return [];
    return operation === 'read' ? [...this.offers, ...this.alsoReads] : this.offers;
  }

  /**
   * A route's range, such as `text/*`, only narrows what is served by default. It names no media
   * type, so it doesn't switch on an `explicitOnly` converter.
   */
  private mediaTypesWithin(operation: Operation, range: MediaType): MediaType[] {
    const mediaTypes = this.defaultMediaTypes(operation).filter(({ essence }) =>
      covers(range.essence, essence),
    );
    const readsWholeRange =
      operation === 'read' &&
      !this.converter.explicitOnly &&
      this.servedRanges.some((served) => covers(served.essence, range.essence));
    return readsWholeRange ? [...mediaTypes, range] : mediaTypes;
  }
}
