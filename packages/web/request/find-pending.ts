import { types } from 'node:util';
import { bodyTypeOf, classOf, HttpError, isModelClass, type BodyType } from '#core';
import { isObject, isPlainObject, type Dictionary } from '#internal';
import { abandonedBy, ResponseEntity } from '../declarations/response-entity';

/** The type as which a value is written. Undefined for one that is not sent, as in an undeclared property. */
type SentAs = BodyType | undefined;
type Visit = (value: unknown, type: SentAs) => void;

export const ANY = bodyTypeOf(Object, 'response');

/** How many objects that are not sent are looked into, since they may lead to all that the app holds. */
const MAX_UNSENT = 10_000;

/** Finds the promises, streams and generators in a value. It calls no getter that writing the value wouldn't. */
export function findPending(root: unknown, rootType: SentAs, found: (pending: object, type: SentAs) => void): void {
  if (!isObject(root)) return;
  const stack: [value: object, type: SentAs, inInstance: boolean][] = [];
  const seen = new Set<object>();
  let unsent = 0;
  let inInstance = false;
  const visit: Visit = (value, type) => {
    if (!isObject(value) || ArrayBuffer.isView(value)) return;
    if (type || ++unsent <= MAX_UNSENT || types.isPromise(value)) stack.push([value, type, inInstance]);
  };
  visit(root, rootType);
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [value, type, wasInInstance] = next;
    const height = stack.length;
    try {
      if (isPending(value)) found(value, type);
      else if (!seen.has(value) && !(value instanceof Date)) {
        const isInstance = type?.kind !== 'model' && isForeign(value);
        inInstance = wasInInstance || isInstance;
        // An emitter, or an instance inside another, may be what the whole app shares, such as a database's pool.
        if (!isInstance || !(wasInInstance || 'emit' in value)) visitParts(value, type, visit);
      }
    } catch {
      // A getter or a proxy that throws hides nothing that we could reach.
    }
    // A row of single values leads nowhere, so it needn't be remembered.
    if (stack.length > height) seen.add(value);
  }
}

function isPending(value: object): boolean {
  if ('then' in value && types.isPromise(value)) return true;
  return Symbol.asyncIterator in value || ('next' in value && types.isGeneratorObject(value));
}

/** An instance of a class that we know nothing of. */
function isForeign(value: object): boolean {
  const isOurs = value instanceof ResponseEntity || value instanceof HttpError;
  return !(isOurs || isPlainObject(value) || Symbol.iterator in value || isModelClass(classOf(value)));
}

function visitParts(value: object, type: SentAs, visit: Visit): void {
  if (value instanceof ResponseEntity) return visit(value.parts.raw ?? value.content, type);
  if (value instanceof HttpError) return visit(value.extensions, type && ANY);
  // Of a schema's union or tuple, only its writer knows which parts are sent.
  const isKnown = type && (type === ANY || type.kind !== 'any' || type.values || type.is(Object));
  const ofParts = isKnown ? (type.item ?? type.values ?? ANY) : undefined;
  if (Symbol.iterator in value && (Array.isArray(value) || types.isMap(value) || types.isSet(value))) {
    for (const item of value.values()) visit(item, ofParts);
    return;
  }
  const fields = isKnown ? sentFieldsOf(value, type) : NO_FIELDS;
  for (const key in value) {
    const sentAs = fields ? fields.get(key) : (type?.values ?? ANY);
    visit(sentAs ? (value as Dictionary)[key] : Object.getOwnPropertyDescriptor(value, key)?.value, sentAs);
  }
  if ('stack' in value) visit(abandonedBy.get(value), type);
}

const NO_FIELDS: ReadonlyMap<string, BodyType> = new Map();
const fieldsOfModels = new WeakMap<object, ReadonlyMap<string, BodyType>>();

/** The types of the properties that are sent. Undefined where all are, as in an `Object`. */
function sentFieldsOf(value: object, type: BodyType): ReadonlyMap<string, BodyType> | undefined {
  const own = type.kind === 'model' ? undefined : classOf(value);
  const model = type.kind === 'model' ? type : isModelClass(own) ? own : undefined;
  if (!model) return 'toJSON' in value || types.isNativeError(value) ? NO_FIELDS : undefined;
  if (!fieldsOfModels.has(model))
    fieldsOfModels.set(
      model,
      new Map(bodyTypeOf(model, 'response').fields.map((field) => [field.property, field.type])),
    );
  return fieldsOfModels.get(model);
}
