import { resolveType } from '../body-types/resolve';
import type { ResolvedType } from '../body-types/resolved-type';
import type { Direction, Shape, TypeRef } from '../declarations/body-type';
import { resolveForwardRef } from '../declarations/forward-ref';
import { isShaped } from '../declarations/shaped-as';
import type { Limits } from '../limits';
import { covers, formatMediaType, requireMediaType, type MediaType } from '../media/media-type';
import type { MessageConverter } from './converter';
import { Reader } from './reader';
import { RegisteredConverter, type Operation } from './registered-converter';
import { Writer } from './writer';

/** A converter that can read or write a type in one media type. */
interface Candidate {
  readonly mediaType: MediaType;
  readonly converter: MessageConverter;
  readonly type: ResolvedType;
  readonly shape: Shape<unknown> | undefined;
}

/** A string and bytes need no conversion, so these media types come before the default one. */
const NATIVE_MEDIA_TYPES: Record<string, string | undefined> = {
  string: 'text/plain',
  bytes: 'application/octet-stream',
};

/**
 * The converters in their order. It works out, once for a route, which of them reads and writes
 * each media type.
 */
export class Registry {
  private readonly converters: readonly RegisteredConverter[];
  private readonly defaultMediaType: string;

  constructor(converters: readonly MessageConverter[], defaultMediaType = 'application/json') {
    this.converters = converters.map((converter) => new RegisteredConverter(converter));
    this.defaultMediaType = requireMediaType(defaultMediaType).essence;
  }

  /** The readers of a type, in the order in which they are tried. */
  readers(
    ref: TypeRef,
    direction: Direction,
    limits: Limits,
    consumes?: readonly string[],
  ): Reader[] {
    const candidates = this.findCandidates('read', ref, direction, consumes, limits);
    return candidates.map(
      ({ mediaType, converter, type, shape }) =>
        new Reader(mediaType, converter, type, shape, limits),
    );
  }

  /** The writers of a type, in the server's order of preference. */
  writers(ref: TypeRef, direction: Direction, produces?: readonly string[]): Writer[] {
    const candidates = this.findCandidates('write', ref, direction, produces);
    if (!produces) candidates.sort((a, b) => this.rankOf(a) - this.rankOf(b));

    return candidates.map(
      ({ mediaType, converter, type, shape }) => new Writer(mediaType, converter, type, shape),
    );
  }

  /** Whether any converter writes this media type, for some type or other. */
  writes(mediaType: string): boolean {
    const { essence } = requireMediaType(mediaType);
    return this.converters.some(({ servedRanges }) =>
      servedRanges.some((range) => range.essence !== '*/*' && covers(range.essence, essence)),
    );
  }

  /** The order of writers on a route without `produces`. The lowest rank is preferred. */
  private rankOf({ mediaType, type, shape }: Candidate): number {
    if (shape?.mediaTypes) return 0;
    if (mediaType.essence === NATIVE_MEDIA_TYPES[type.kind]) return 1;
    if (mediaType.essence === this.defaultMediaType) return 2;
    return 3;
  }

  /** `routeMediaTypes` is the route's `consumes` or `produces`, whose order the result follows. */
  private findCandidates(
    operation: Operation,
    declaredType: TypeRef,
    direction: Direction,
    routeMediaTypes: readonly string[] | undefined,
    limits?: Limits,
  ): Candidate[] {
    const ref = resolveForwardRef(declaredType);
    if (isShaped(ref) && direction === 'request') {
      throw new Error('this type is for responses; a request is declared with the entity itself');
    }
    const routeRanges = routeMediaTypes?.map(requireMediaType);

    const shapes = isShaped(ref) ? ref.shapes : [undefined];
    const candidates = shapes.flatMap((shape) => {
      const readAs = operation === 'read' ? shape?.readAs : undefined;
      const wireType = readAs ?? shape?.type ?? ref;
      const type = resolveType(wireType, shape?.direction ?? direction, { limits });
      return this.candidatesForType(operation, type, shape, routeRanges);
    });

    if (routeRanges) {
      const positionOf = ({ mediaType }: Candidate): number =>
        routeRanges.findIndex((range) => covers(range.essence, mediaType.essence));
      candidates.sort((a, b) => positionOf(a) - positionOf(b));
    }
    return withoutShadowed(candidates);
  }

  private candidatesForType(
    operation: Operation,
    type: ResolvedType,
    shape: Shape<unknown> | undefined,
    routeRanges: readonly MediaType[] | undefined,
  ): Candidate[] {
    const requestedTypes = requestedMediaTypesOf(shape, routeRanges);
    const capable = this.converters.filter((registered) => registered.supports(operation, type));

    const candidatesFor = (requested?: MediaType): Candidate[] =>
      capable.flatMap((registered) => {
        const { converter } = registered;
        const mediaTypes = registered.mediaTypesFor(operation, requested);
        return mediaTypes.map((mediaType) => ({ mediaType, converter, type, shape }));
      });

    if (!requestedTypes) return candidatesFor();
    return requestedTypes.flatMap((requested) => candidatesFor(requested));
  }
}

/** The media types that a shape and its route both allow. Undefined if neither names any. */
function requestedMediaTypesOf(
  shape: Shape<unknown> | undefined,
  routeRanges: readonly MediaType[] | undefined,
): readonly MediaType[] | undefined {
  const shapeTypes = shape?.mediaTypes?.map(requireMediaType);
  if (!shapeTypes || !routeRanges) return shapeTypes ?? routeRanges;

  return shapeTypes.filter(({ essence }) =>
    routeRanges.some((range) => covers(range.essence, essence)),
  );
}

/**
 * Keeps the first candidate for each media type. A converter with `offeredTo` may decline a
 * request, so the candidate after it stays as its fallback.
 */
function withoutShadowed(candidates: Candidate[]): Candidate[] {
  const takenMediaTypes = new Set<string>();
  return candidates.filter(({ mediaType, converter }) => {
    const name = formatMediaType(mediaType);
    if (takenMediaTypes.has(name)) return false;
    if (!converter.offeredTo) takenMediaTypes.add(name);
    return true;
  });
}
