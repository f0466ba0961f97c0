import { types } from 'node:util';
import { bodyTypeOf, classOf, HttpError, isModelClass, type BodyType } from '#core';
import { isObject, isPlainObject, type Dictionary } from '#internal';
import { entityOfError, ResponseEntity } from '../declarations/response-entity';

/** The type as which a value is written. Undefined for one that is not sent, as in an undeclared property. */
type SentAs = BodyType | undefined;
type Visit = (value: unknown, type: SentAs, parent: Step) => void;

interface Step {
  readonly value: object;
  readonly type: SentAs;
  /** How many instances of classes that we know nothing of lead to its parts, itself included. */
  foreignDepth: number;
}

export const ANY = bodyTypeOf(Object, 'response');

/** How many objects are looked into behind one object's undeclared properties, which may lead to all that the app holds. */
const MAX_UNSENT = 10_000;

/** Finds the promises, streams and generators in a value. It calls no getter that writing the value wouldn't. */
export function findPending(
  root: unknown,
  rootType: SentAs,
  found: (pending: object, type: SentAs) => void,
): void {
  if (!isObject(root) || ArrayBuffer.isView(root)) return;
  const stack: Step[] = [{ value: root, type: rootType, foreignDepth: 0 }];
  const seen = { sent: new Set<object>(), unsent: new Set<object>() };
  let unsent = 0;
  const visit: Visit = (value, type, { foreignDepth }) => {
    if (!isObject(value) || ArrayBuffer.isView(value) || value instanceof Date) return;
    if (type || ++unsent <= MAX_UNSENT || isPending(value))
      stack.push({ value, type, foreignDepth });
  };
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { value, type } = step;
    const visited = type ? seen.sent : seen.unsent;
    const height = stack.length;
    if (type) unsent = 0;
    try {
      if (isPending(value)) found(value, type);
      else if (!visited.has(value) && enters(step)) visitParts(step, visit);
    } catch {
      // A getter or a proxy that throws hides nothing that we could reach.
    }
    // A row of single values leads nowhere, so it needn't be remembered.
    if (stack.length > height) visited.add(value);
  }
}

function isPending(value: object): boolean {
  if ('then' in value && types.isPromise(value)) return true;
  return Symbol.asyncIterator in value || ('next' in value && types.isGeneratorObject(value));
}

/** An emitter, or one foreign instance inside another, may be what the whole app shares, such as a database's pool. */
function enters(step: Step): boolean {
  const { value, type } = step;
  if (type?.kind === 'model' || isPlainObject(value) || Symbol.iterator in value) return true;
  if (value instanceof ResponseEntity || value instanceof HttpError || isModelClass(classOf(value)))
    return true;
  return ++step.foreignDepth === 1 && !('emit' in value);
}

function visitParts(step: Step, visit: Visit): void {
  const { value } = step;
  if (value instanceof ResponseEntity)
    return visit(value.parts.raw ?? value.content, step.type, step);
  if (value instanceof HttpError) return visit(value.extensions, step.type && ANY, step);
  const type = step.type && showsParts(step.type) ? step.type : undefined;
  if (
    Symbol.iterator in value &&
    (Array.isArray(value) || types.isMap(value) || types.isSet(value))
  ) {
    const itemType = type && (type.item ?? type.values ?? ANY);
    for (const item of value.values()) visit(item, itemType, step);
    return;
  }
  const typeOfKey = type ? keyTypesOf(value, type) : NOT_SENT;
  for (const key in value) {
    const sentAs = typeOfKey(key);
    visit(
      sentAs ? (value as Dictionary)[key] : Object.getOwnPropertyDescriptor(value, key)?.value,
      sentAs,
      step,
    );
  }
  if ('stack' in value) visit(entityOfError.get(value), step.type, step);
}

/** Of a custom type's value, or a schema's union or tuple, only its writer knows which parts are sent. */
function showsParts(type: BodyType): boolean {
  if (type === ANY || type.kind === 'model' || type.item || type.values) return true;
  return [Object, String, Number, Boolean, Date, BigInt, Uint8Array].some((builtIn) =>
    type.is(builtIn),
  );
}

type KeyTypes = (key: string) => SentAs;

const NOT_SENT: KeyTypes = () => undefined;
const keyTypesOfModels = new WeakMap<object, KeyTypes>();

/** A model sends its fields, also as an instance inside an `Object`. Any other object sends all its keys. */
function keyTypesOf(value: object, type: BodyType): KeyTypes {
  const own = type.kind === 'model' ? undefined : classOf(value);
  const model = type.kind === 'model' ? type : isModelClass(own) ? own : undefined;
  if (!model)
    return 'toJSON' in value || types.isNativeError(value)
      ? NOT_SENT
      : (): SentAs => type.values ?? ANY;
  let keyTypes = keyTypesOfModels.get(model);
  if (!keyTypes) {
    const byProperty = new Map(
      bodyTypeOf(model, 'response').fields.map((field) => [field.property, field.type]),
    );
    keyTypesOfModels.set(model, (keyTypes = (key): SentAs => byProperty.get(key)));
  }
  return keyTypes;
}
