// The steps around a type's binder: the depth limit before it, and the 400 for its faults after it.
import { MAX_FAULTS, clip, joinSentences } from '#internal';
import type { Binder, Binding, BindingFault } from '../binding/binding';
import { isRecord } from '../binding/is-record';
import type { BindOptions, Place } from '../declarations/body-type';
import { formatPath } from '../problems/format-path';
import { HttpError, type Fault } from '../problems/http-error';
import { LimitError } from '../problems/limit-error';
import type { Redactor } from './redactor';

/** Messages are clipped to this length, since a schema's message may quote a whole value. */
const MAX_MESSAGE_LENGTH = 4000;

/** What binding needs of a `ResolvedType`. */
export interface BindableType {
  readonly binder: Binder;
  readonly maxDepth: number;
  /** Set only if the type has a write-only field. */
  readonly redactor: Redactor | undefined;
}

/** Binds a body or an item of a stream. Throws a 400 that lists all the faults. */
export function bindBody(type: BindableType, data: unknown, binding: Binding): unknown {
  checkDepth(data, type.maxDepth, 0);
  const value = type.binder(data, binding);
  throwIfFaulty(type, binding);
  return value;
}

/** Throws if data is nested too deeply. `depth` is its own: 0 for the body, and 1 for an item. */
export function checkDepth(data: unknown, maxDepth: number, depth: number): void {
  const isNested = typeof data === 'object' && data !== null;
  if (isNested && isDeeperThan(data, maxDepth - depth)) throw new LimitError('depth', maxDepth);
}

/** Undeclared fields count too, so that the limit doesn't depend on the type. */
function isDeeperThan(data: object, levels: number): boolean {
  if (Array.isArray(data)) {
    if (levels <= 0) return true;
    for (const child of data as unknown[]) {
      const isNested = typeof child === 'object' && child !== null;
      if (isNested && isDeeperThan(child, levels - 1)) return true;
    }
    return false;
  }

  if (!isRecord(data)) return false;
  if (levels <= 0) return true;
  for (const key in data) {
    const child = data[key];
    const isNested = typeof child === 'object' && child !== null;
    if (isNested && isDeeperThan(child, levels - 1)) return true;
  }
  return false;
}

/** Throws a 400 that lists the binding's faults, if it has any. */
export function throwIfFaulty(type: BindableType, binding: Binding): void {
  if (binding.faults.length === 0) return;

  const errors = reportableFaults(type, binding).map((fault) =>
    toPublicFault(fault, binding.options),
  );
  throw new HttpError(400, summarizeFaults(errors), {
    code: 'invalid-body',
    errors,
    params: { count: errors.length },
  });
}

/** A binding's faults as they may be shown: bounded, located, and with no secret in them. */
export function reportableFaults(type: BindableType, binding: Binding): BindingFault[] {
  const { options, secrets } = binding;
  const located = binding.faults.slice(0, MAX_FAULTS).map((fault) => ({
    ...fault,
    message: clip(fault.message, MAX_MESSAGE_LENGTH),
    place: fault.place ?? options.locate?.(fault.path),
  }));
  return type.redactor?.redact(located, secrets) ?? located;
}

function toPublicFault(fault: BindingFault, options: BindOptions): Fault {
  const { path, code, params, line, place } = fault;
  const message = joinSentences(fault.message, fault.hint);
  const fullPath = options.index === undefined ? path : [options.index, ...path];
  const placeLabel = labelOf(place);
  const column = place?.column;

  return {
    path: formatPath(fullPath),
    message: placeLabel === undefined ? message : `${placeLabel}: ${message}`,
    line: line ?? place?.line,
    code,
    params: column === undefined ? params : { ...params, column },
  };
}

/** What a fault's message starts with: `Column "Price"`, or `Sheet "Sales", cell C16`. */
function labelOf(place: Place | undefined): string | undefined {
  const column = place?.column;
  const columnLabel = column === undefined ? undefined : `Column ${JSON.stringify(column)}`;
  return place?.where ?? columnLabel;
}

/** A problem's `detail`: the first fault in full, and how many there are. */
export function summarizeFaults(errors: readonly Fault[]): string {
  const [{ path, line, message }] = errors as [Fault];
  const lineLabel = line === undefined ? '' : `line ${line}`;
  const location = [path, lineLabel].filter(Boolean).join(', ');
  const firstFault = location ? `At ${location}: ${message}` : message;
  if (errors.length === 1) return firstFault;

  const count = errors.length >= MAX_FAULTS ? `${errors.length} or more` : errors.length;
  return `${firstFault} This is the first of ${count} faults.`;
}
