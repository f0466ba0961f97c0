import {
  findJsonText,
  gatherValues,
  holdsText,
  isCompound,
  itemOf,
  nestFields,
  tableSchemaOf,
} from '#converters';
import {
  HttpError,
  resolveType,
  summarizeFaults,
  TextDialect,
  UNSET,
  withCanonicalDecimals,
  type BodyType,
  type Fault,
  type ResolvedType,
} from '#core';
import { MAX_FAULTS } from '#internal';
import { constraintsOf, type ArgumentSpec } from '../declarations/argument-spec';
import type { ParameterDescription } from '../declarations/route-description';
import type { ExpressExchange } from '../request/express-exchange';
import { VALUE_READERS, type ParameterSource } from './parameter-values';

/** Binds one argument from the path, the query, a header or a cookie. */
export interface ParameterBinder {
  /** One description or, for a model that is bound from the query, one for each field. */
  readonly descriptions: readonly ParameterDescription[];
  /** Adds to `faults` in place of throwing, so that a request's faults are reported together. */
  bind(exchange: ExpressExchange, faults: Fault[]): unknown;
}

/** What a fault's message starts with. */
const SOURCE_LABELS: Record<ParameterSource, string> = {
  path: 'Path variable',
  query: 'Query parameter',
  header: 'Header',
  cookie: 'Cookie',
};

export function prepareParameter(spec: ArgumentSpec): ParameterBinder {
  const { name, options } = spec;
  const type = resolveType(spec.type, 'request', { constraints: constraintsOf(spec) });
  const dialect = new TextDialect({ locale: options.locale, separator: ',' });

  if (name === undefined) return prepareQueryModel(type, dialect, options.locale);
  return prepareNamedParameter(spec, name, type, dialect);
}

/** Prepares the binder for a single value or a list, such as `RequestParam('page', Number)`. */
function prepareNamedParameter(
  spec: ArgumentSpec,
  name: string,
  type: ResolvedType,
  dialect: TextDialect,
): ParameterBinder {
  if (isCompound(itemOf(type) ?? type) || type.streamed) {
    throw new Error(
      `"${name}" must be a single value or a list of them; ` +
        `a whole model is bound with RequestParam(${type.name})`,
    );
  }

  const { required = true, description, locale } = spec.options;
  const defaultValue = withCanonicalDecimals(
    'defaultValue',
    spec.options.defaultValue,
    type.description,
  );
  const example = withCanonicalDecimals('example', spec.options.example, type.description);
  if (defaultValue !== undefined) checkDefaultValue(name, type, defaultValue);

  const source = spec.source as ParameterSource;
  const readValues = VALUE_READERS[source];
  const isOptional = !required || defaultValue !== undefined;
  // `?q=` counts as missing, except for a required string, which is then the empty string.
  const isEmptyMissing = isOptional || !holdsText(type);

  function bindValue(exchange: ExpressExchange): unknown {
    const values = readValues(exchange, name, type, dialect);
    const isEmpty = values.length === 1 && values[0] === '';
    const isMissing = values.length === 0 || (isEmpty && isEmptyMissing);

    const value = isMissing ? UNSET : type.bindParameter(gatherValues(values, type), dialect);
    if (value !== UNSET) return value;
    if (isOptional) return copyDefaultValue(type, defaultValue);
    throw missingParameter(name);
  }

  const parameter = {
    in: source,
    name,
    type,
    required: !isOptional,
    defaultValue,
    description,
    locale,
  };
  return {
    descriptions: [example === undefined ? parameter : { ...parameter, example }],
    bind: catchFaults(source, name, bindValue),
  };
}

/** Prepares the binder for `RequestParam(Model)`, which has a query parameter for each field. */
function prepareQueryModel(
  type: ResolvedType,
  dialect: TextDialect,
  locale: string | undefined,
): ParameterBinder {
  if (type.kind !== 'model') {
    throw new Error(`RequestParam needs a name, or a model; ${type.name} is none`);
  }

  const descriptions = tableSchemaOf(type).columns.map((column): ParameterDescription => {
    const isTopLevel = column.path.length === 1;
    const field = isTopLevel ? type.fields.find(({ name }) => name === column.name) : undefined;
    return {
      in: 'query',
      name: column.name,
      type: column.type,
      required: column.required,
      defaultValue: undefined,
      description: field?.description,
      locale,
    };
  });

  function bindModel(exchange: ExpressExchange): unknown {
    const data = nestFields(type, (name, fieldType) =>
      VALUE_READERS.query(exchange, name, fieldType, dialect),
    );
    return type.bind(data, { decimalText: (path) => findJsonText(data, path) }, dialect);
  }

  return { descriptions, bind: catchFaults('query', '', bindModel) };
}

/** Throws if the type would refuse the default value. That of a schema's type is not checked. */
function checkDefaultValue(name: string, type: ResolvedType, value: unknown): void {
  try {
    if (!type.jsonSchema) type.bind(toPlainIfPossible(type, value), {});
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(`the defaultValue of "${name}" is not valid. ${reason}`, { cause });
  }
}

/** A value that doesn't fit the type is returned as it is, so that binding can say why. */
function toPlainIfPossible(type: BodyType, value: unknown): unknown {
  try {
    return type.toPlain(value);
  } catch {
    return value;
  }
}

/** A list or a date is copied, so that a handler can't change the default for later requests. */
function copyDefaultValue(type: ResolvedType, value: unknown): unknown {
  return typeof value === 'object' ? type.bind(type.toPlain(value), {}) : value;
}

/** Wraps a function that throws an `HttpError` into one that adds the error's faults to a list. */
function catchFaults(
  source: ParameterSource,
  name: string,
  bind: (exchange: ExpressExchange) => unknown,
): ParameterBinder['bind'] {
  return (exchange, faults) => {
    try {
      return bind(exchange);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;

      for (const fault of faultsOf(error)) {
        const message = `${SOURCE_LABELS[source]}: ${fault.message}`;
        faults.push({ ...fault, path: name + fault.path, message });
      }
      return undefined;
    }
  };
}

/** An error that lists no faults counts as one. */
function faultsOf({ errors, code, params, message }: HttpError): readonly Fault[] {
  return errors.length > 0 ? errors : [{ path: '', code, params, message }];
}

function missingParameter(name: string): HttpError {
  const message = `"${name}" is required, but is missing. Give it a value.`;
  return new HttpError(400, message, { code: 'required', params: { field: name } });
}

export function invalidParameters(faults: readonly Fault[]): HttpError {
  const errors = faults.slice(0, MAX_FAULTS);
  return new HttpError(400, summarizeFaults(errors), {
    code: 'invalid-parameter',
    errors,
    params: { count: errors.length },
  });
}
