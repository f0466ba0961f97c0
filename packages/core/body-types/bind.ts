import { MAX_FAULTS, clip } from '#internal';
import type { Binder, Binding, BindingFault } from '../binding/binding';
import { isRecord } from '../binding/is-record';
import type { BindOptions } from '../declarations/body-type';
import { formatPath } from '../problems/format-path';
import { HttpError, type Fault } from '../problems/http-error';
import { LimitError } from '../problems/limit-error';
import type { Redactor } from './redactor';

/** A schema's message may quote a whole value. */
const MAX_MESSAGE_LENGTH = 4000;

/** What holds for every body of one type. */
export interface BindRules {
  readonly binder: Binder;
  readonly maxDepth: number;
  /** Present where the type has a write-only field. */
  readonly redactor: Redactor | undefined;
}

/** Binds a body or an item of a stream. Throws a 400 that lists all the faults. */
export function bind(rules: BindRules, data: unknown, binding: Binding): unknown {
  refuseDeep(data, rules.maxDepth, 0);
  return unlessFaulty(rules.binder(data, binding), rules, binding);
}

/** `levels` is how far down in the body the data stands. */
export function refuseDeep(data: unknown, maxDepth: number, levels: number): void {
  if (typeof data === 'object' && data !== null && isDeeperThan(data, maxDepth - levels))
    throw new LimitError('depth', maxDepth);
}

export function unlessFaulty(value: unknown, rules: BindRules, binding: Binding): unknown {
  if (binding.faults.length === 0) return value;
  const { options, secrets } = binding;
  const faults = binding.faults.slice(0, MAX_FAULTS).map((fault) => ({
    ...fault,
    message: clip(fault.message, MAX_MESSAGE_LENGTH),
    place: fault.place ?? options.locate?.(fault.path),
  }));
  const errors = (rules.redactor?.redact(faults, secrets) ?? faults).map((fault) =>
    report(fault, options),
  );
  throw new HttpError(400, summarizeFaults(errors), {
    code: 'invalid-body',
    errors,
    params: { count: errors.length },
  });
}

/** Ignored fields count too, so that the limit doesn't depend on the type. */
function isDeeperThan(data: object, levels: number): boolean {
  if (Array.isArray(data)) {
    if (levels <= 0) return true;
    for (const child of data as unknown[]) {
      if (typeof child === 'object' && child !== null && isDeeperThan(child, levels - 1))
        return true;
    }
    return false;
  }
  if (!isRecord(data)) return false;
  if (levels <= 0) return true;
  for (const key in data) {
    const child = data[key];
    if (typeof child === 'object' && child !== null && isDeeperThan(child, levels - 1)) return true;
  }
  return false;
}

function report(fault: BindingFault, options: BindOptions): Fault {
  const { path, code, message, params, line, place } = fault;
  const column = place?.column;
  const where =
    place?.where ?? (column === undefined ? undefined : `Column ${JSON.stringify(column)}`);
  const steps = options.index === undefined ? path : [options.index, ...path];
  return {
    path: formatPath(steps),
    message: where === undefined ? message : `${where}: ${message}`,
    line: line ?? place?.line,
    code,
    params: column === undefined ? params : { ...params, column },
  };
}

/** A problem's detail: the first fault in full, and how many follow. */
export function summarizeFaults(errors: readonly Fault[]): string {
  const [{ path, line, message }] = errors as [Fault];
  const place = [path, line === undefined ? '' : `line ${line}`].filter(Boolean).join(', ');
  const first = place ? `At ${place}: ${message}` : message;
  if (errors.length === 1) return first;
  return `${first} This is the first of ${errors.length}${errors.length >= MAX_FAULTS ? ' or more' : ''} faults.`;
}
