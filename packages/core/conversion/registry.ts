import { resolveType } from '../body-types/resolve';
import type { ResolvedType } from '../body-types/resolved-type';
import type { Direction, Shape, TypeRef } from '../declarations/body-type';
import { isShaped } from '../declarations/shaped-as';
import { resolveForwardRef } from '../declarations/forward-ref';
import { ignoreRejection } from '../is-promise';
import type { Limits } from '../limits';
import {
  parametersMatch,
  covers,
  formatMediaType,
  isRange,
  requireMediaType,
  type MediaType,
} from '../media/media-type';
import type { MessageConverter } from './converter';
import { Reader } from './reader';
import { Writer } from './writer';

interface Entry {
  readonly converter: MessageConverter;
  /** Its `mediaTypes` that are no ranges. */
  readonly offers: readonly MediaType[];
  readonly alsoReads: readonly MediaType[];
  /** All that it serves where a route names a media type. */
  readonly serves: readonly MediaType[];
}

interface Match {
  readonly mediaType: MediaType;
  readonly converter: MessageConverter;
  readonly type: ResolvedType;
  readonly shape: Shape<unknown> | undefined;
}

type Job = 'read' | 'write';

const OWN_FORMATS: Record<string, string | undefined> = {
  string: 'text/plain',
  bytes: 'application/octet-stream',
};

/** The converters in their order. It works out, once for a route, which of them reads and writes each media type. */
export class Registry {
  private readonly entries: readonly Entry[];
  private readonly defaultMediaType: string;

  constructor(converters: readonly MessageConverter[], defaultMediaType = 'application/json') {
    this.entries = converters.map(toEntry);
    this.defaultMediaType = requireMediaType(defaultMediaType).essence;
  }

  /** The readers of a type, in order. `named` is a route's `consumes`. */
  readers(ref: TypeRef, direction: Direction, limits: Limits, named?: readonly string[]): Reader[] {
    return this.match('read', ref, direction, named, limits).map(
      ({ mediaType, converter, type, shape }) =>
        new Reader(mediaType, converter, type, shape, limits),
    );
  }

  /** The writers of a type, in the server's order of preference. `named` is a route's `produces`. */
  writers(ref: TypeRef, direction: Direction, named?: readonly string[]): Writer[] {
    const matches = this.match('write', ref, direction, named);
    const rank = ({ mediaType, type, shape }: Match): number => {
      if (named || shape?.mediaTypes) return 0;
      return mediaType.essence === OWN_FORMATS[type.kind]
        ? 1
        : mediaType.essence === this.defaultMediaType
          ? 2
          : 3;
    };
    return matches
      .sort((a, b) => rank(a) - rank(b))
      .map(
        ({ mediaType, converter, type, shape }) => new Writer(mediaType, converter, type, shape),
      );
  }

  /** Whether any converter writes this media type, for some type or other. */
  writes(mediaType: string): boolean {
    const { essence } = requireMediaType(mediaType);
    return this.entries.some(({ serves }) =>
      serves.some((each) => each.essence !== '*/*' && covers(each.essence, essence)),
    );
  }

  private match(
    job: Job,
    declared: TypeRef,
    direction: Direction,
    named: readonly string[] | undefined,
    limits?: Limits,
  ): Match[] {
    const ref = resolveForwardRef(declared);
    if (isShaped(ref) && direction === 'request') {
      throw new Error('this type is for responses; a request is declared with the entity itself');
    }
    const wanted = named?.map(requireMediaType);
    const matches = (isShaped(ref) ? ref.shapes : [undefined]).flatMap((shape) => {
      const type = resolveType(
        (job === 'read' ? shape?.readAs : undefined) ?? shape?.type ?? ref,
        direction,
        {
          limits,
        },
      );
      const own = shape?.mediaTypes?.map(requireMediaType);
      const able = this.entries.filter(
        ({ converter }) => can(job, converter, type) && ignoreRejection(converter.supports(type)),
      );
      const names =
        own && wanted
          ? own.filter((each) => wanted.some((range) => covers(range.essence, each.essence)))
          : (own ?? wanted);
      const pairs = names
        ? names.flatMap((name) => pairNamed(job, able, name))
        : pairUnnamed(job, able);
      return pairs.map(([mediaType, converter]) => ({ mediaType, converter, type, shape }));
    });
    const place = (match: Match): number =>
      wanted?.findIndex((each) => covers(each.essence, match.mediaType.essence)) ?? 0;
    return firstOfEach(matches.sort((a, b) => place(a) - place(b)));
  }
}

type Pair = [MediaType, MessageConverter];

function pairUnnamed(job: Job, entries: readonly Entry[]): Pair[] {
  return entries
    .filter(({ converter }) => !converter.explicitOnly)
    .flatMap(({ converter, offers, alsoReads }) =>
      (job === 'read' ? [...offers, ...alsoReads] : offers).map((mediaType): Pair => [
        mediaType,
        converter,
      ]),
    );
}

function pairNamed(job: Job, entries: readonly Entry[], name: MediaType): Pair[] {
  if (!isRange(name.essence)) {
    const serving = entries.filter(({ serves }) =>
      serves.some((each) => covers(each.essence, name.essence) && parametersMatch(each, name)),
    );
    return serving.map(({ converter }) => [name, converter]);
  }
  // A range narrows what is served anyway. It names nothing, so it wakes no `explicitOnly` converter.
  return entries.flatMap((entry) => {
    const narrower = pairUnnamed(job, [entry]).filter(([each]) =>
      covers(name.essence, each.essence),
    );
    const wide =
      job === 'read' &&
      !entry.converter.explicitOnly &&
      entry.serves.some((each) => covers(each.essence, name.essence));
    return wide ? [...narrower, [name, entry.converter] satisfies Pair] : narrower;
  });
}

/** A later converter keeps its place only behind one that may withdraw from a request. */
function firstOfEach(matches: Match[]): Match[] {
  const taken = new Set<string>();
  return matches.filter(({ mediaType, converter }) => {
    const name = formatMediaType(mediaType);
    if (taken.has(name)) return false;
    if (!converter.offeredTo) taken.add(name);
    return true;
  });
}

function can(job: Job, converter: MessageConverter, type: ResolvedType): boolean {
  return (
    converter[job] !== undefined || (type.kind === 'list' && converter[`${job}Items`] !== undefined)
  );
}

function toEntry(converter: MessageConverter): Entry {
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
    const listed = (mediaTypes as string[]).map(requireMediaType);
    const read = alsoReads.map(requireMediaType);
    return {
      converter,
      offers: listed.filter((each) => !isRange(each.essence)),
      alsoReads: read,
      serves: [...listed, ...read],
    };
  } catch (error) {
    throw new Error(`the converter ${name}: ${(error as Error).message}`, { cause: error });
  }
}
