import { types } from 'node:util';
import { classOf, HttpError, isModelClass } from '#core';
import { abandonedBy, ResponseEntity } from '../declarations/response-entity';

type Members = Record<string, unknown>;

/** A walk over the objects in a handler's result. It is made for every response, so a flat row costs no allocation. */
export class Search {
  private readonly pending: { value: object; inInstance: boolean }[] = [];
  private readonly seen = new Set<object>();

  /** @param found Tells whether an object is what is looked for, and so is not looked into. */
  constructor(
    private readonly found: (value: object) => boolean,
    private budget: number,
  ) {}

  run(root: object): void {
    this.look(root, false);
    for (let next = this.pending.pop(); next && this.budget > 0; next = this.pending.pop()) {
      try {
        this.enter(next.value, next.inInstance);
      } catch {
        // A getter or a proxy that throws hides nothing that we could reach.
      }
    }
  }

  private look(value: unknown, inInstance: boolean): void {
    if (typeof value !== 'object' || value === null) return;
    this.budget--;
    try {
      if (this.found(value) || isFlat(value) || this.seen.has(value)) return;
    } catch {
      return;
    }
    this.seen.add(value);
    this.pending.push({ value, inInstance });
  }

  private enter(value: object, inInstance: boolean): void {
    const parts = partsOfData(value);
    // An instance inside another may be what the whole app shares, such as a database's pool.
    if (!parts && inInstance) return;
    for (const part of parts ?? [...Object.values(value as Members), abandonedBy.get(value)]) {
      if (this.budget <= 0) return;
      this.look(part, inInstance || !parts);
    }
  }
}

/** Whether it has no object in it but dates. */
function isFlat(value: object): boolean {
  if (ArrayBuffer.isView(value)) return true;
  if (Symbol.iterator in value || 'stack' in value) return false;
  for (const key in value) {
    const part = (value as Members)[key];
    if (typeof part === 'object' && part !== null && !(part instanceof Date)) return false;
  }
  return true;
}

/** Undefined for an instance of a class that we know nothing of. */
function partsOfData(value: object): Iterable<unknown> | undefined {
  if (Array.isArray(value)) return value as unknown[];
  if (value instanceof ResponseEntity) return [value.content as unknown, value.parts.raw];
  if (value instanceof HttpError) return [value.extensions];
  if (types.isMap(value) || types.isSet(value)) return value.values();
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  if (isPlain || isModelClass(classOf(value))) return Object.values(value as Members);
  // An emitter, such as the response itself, is no data.
  return 'emit' in value ? [] : undefined;
}
