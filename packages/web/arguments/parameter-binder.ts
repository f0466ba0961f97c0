import { gatherValues, isCompound, itemOf, nestFields, tableSchemaOf } from '#converters';
import {
  HttpError,
  resolveType,
  summarizeFaults,
  TextDialect,
  type BodyType,
  type Fault,
  type ResolvedType,
} from '#core';
import { MAX_FAULTS } from '#internal';
import type { ArgumentSpec } from '../declarations/argument-spec';
import type { ParameterDescription } from '../declarations/route-description';
import type { Exchange } from '../request/exchange';
import { VALUES, type Source } from './parameter-texts';

/** Binds one argument from the path, the query, a header or a cookie. */
export interface ParameterBinder {
  readonly described: readonly ParameterDescription[];
  /** Adds to `faults` in place of throwing, so that all of a request's are reported together. */
  bind(exchange: Exchange, faults: Fault[]): unknown;
}

const LABELS: Record<Source, string> = {
  path: 'Path variable',
  query: 'Query parameter',
  header: 'Header',
  cookie: 'Cookie',
};

export function prepareParameter(spec: ArgumentSpec): ParameterBinder {
  const source = spec.source as Source;
  const {
    required = true,
    defaultValue,
    locale,
    description,
    example,
    ...constraints
  } = spec.options;
  const type = resolveType(spec.type, 'request', { constraints });
  const dialect = new TextDialect({ locale, separator: ',' });
  const { name } = spec;
  if (name === undefined) return prepareModel(type, dialect);
  if (isCompound(itemOf(type) ?? type) || type.streamed) {
    throw new Error(
      `"${name}" must be a single value or a list of them; a whole model is bound with RequestParam(${type.name})`,
    );
  }
  if (defaultValue !== undefined) checkDefault(name, type, defaultValue);
  const optional = !required || defaultValue !== undefined;
  return {
    described: [
      {
        in: source,
        name,
        type,
        required: !optional,
        defaultValue,
        description,
        ...(example !== undefined && { example }),
      },
    ],
    bind: (exchange, faults) =>
      reporting(faults, source, name, () => {
        const values = VALUES[source](exchange, name, type);
        const empty =
          values.length === 0 ||
          (values.length === 1 && values[0] === '' && (optional || type.kind !== 'string'));
        if (!empty) return type.bind(gatherValues(values, type), {}, dialect);
        // A copy, so that a handler can't change the default for later requests.
        if (optional)
          return typeof defaultValue === 'object'
            ? type.bind(type.toPlain(defaultValue), {})
            : defaultValue;
        const message = `"${name}" is required, but is missing. Give it a value.`;
        throw new HttpError(400, message, { code: 'required', params: { field: name } });
      }),
  };
}

function prepareModel(type: ResolvedType, dialect: TextDialect): ParameterBinder {
  if (type.kind !== 'model')
    throw new Error(`RequestParam needs a name, or a model; ${type.name} is none`);
  const { columns } = tableSchemaOf(type);
  return {
    described: columns.map(({ name, type: columnType, required, path }) => ({
      in: 'query',
      name,
      type: columnType,
      required,
      defaultValue: undefined,
      description: type.fields.find((field) => path.length === 1 && field.name === name)
        ?.description,
    })),
    bind: (exchange, faults) =>
      reporting(faults, 'query', '', () =>
        type.bind(
          nestFields(type, (name, as) => VALUES.query(exchange, name, as)),
          {},
          dialect,
        ),
      ),
  };
}

function checkDefault(name: string, type: ResolvedType, value: unknown): void {
  try {
    if (!type.jsonSchema) type.bind(plainDefault(type, value), {});
  } catch (error) {
    throw new Error(`the defaultValue of "${name}" is not valid. ${(error as Error).message}`, {
      cause: error,
    });
  }
}

/** What is no value of the type is left for binding to refuse, which says why. */
function plainDefault(type: BodyType, value: unknown): unknown {
  try {
    return type.toPlain(value);
  } catch {
    return value;
  }
}

function reporting(faults: Fault[], source: Source, name: string, bind: () => unknown): unknown {
  try {
    return bind();
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    const { code, params, message } = error;
    for (const fault of error.errors.length > 0
      ? error.errors
      : [{ path: '', code, params, message }]) {
      faults.push({
        ...fault,
        path: name + fault.path,
        message: `${LABELS[source]}: ${fault.message}`,
      });
    }
    return undefined;
  }
}

export function invalidParameters(faults: readonly Fault[]): HttpError {
  const errors = faults.slice(0, MAX_FAULTS);
  return new HttpError(400, summarizeFaults(errors), {
    code: 'invalid-parameter',
    errors,
    params: { count: errors.length },
  });
}
