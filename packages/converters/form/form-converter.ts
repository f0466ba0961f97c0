import {
  LimitError,
  ReadError,
  TextDialect,
  type BodyType,
  type InputMessage,
  type MessageConverter,
} from '#core/public';
import { declareReaders, quote } from '#internal';
import { PartErrors } from '../shared/part-errors';
import { isCompound } from '../shared/is-compound';
import { checkReadingOptions, type LocaleOptions } from '../shared/reading-options';
import { tableSchemaOf } from '../table/columns';
import { findRefusedName } from '../table/unknown-names';
import { gatherFormValues, nestedModelsOf, nestFields } from './nest-fields';
import { percentDecode, splitUrlEncoded } from './url-encoded';

/**
 * Reads an HTML form into a model or an `Object`. A browser sends forms across origins with no preflight, so it reads
 * only on routes that ask for it: `consumes: 'application/x-www-form-urlencoded'`.
 */
export class FormConverter implements MessageConverter {
  readonly mediaTypes: readonly string[] = ['application/x-www-form-urlencoded'];
  readonly explicitOnly: boolean = true;
  readonly #locale: string | undefined;

  constructor(options: Pick<LocaleOptions, 'locale'> = {}) {
    checkReadingOptions('FormConverter', options, ['locale']);
    this.#locale = options.locale;
  }

  supports(type: BodyType): boolean {
    return type.kind === 'model' || type.kind === 'any';
  }

  async read(input: InputMessage, type: BodyType): Promise<unknown> {
    // A form saved in a file ends with a line break, which a real one would have encoded.
    const text = (await input.text()).replace(/\r?\n$/, '');
    const most = input.limits.fields;
    if (text.split('&', Math.min(most + 1, text.length + 1)).length > most)
      throw new LimitError('fields', most);
    const { charset } = input.parameters;
    const fields = splitUrlEncoded(text, charset || undefined);
    const valuesOf = (name: string): string[] =>
      (fields.get(name) ?? []).map((value) => percentDecode(value, charset || undefined));
    const options = { dialect: new TextDialect({ locale: this.#locale }), limits: input.limits };
    const broken = new PartErrors(input.limits);
    const { values } = type;
    if (values) {
      const entries = [...fields.keys()].map((name) => [
        name,
        gatherFormValues(valuesOf(name), values, broken),
      ]);
      return type.fromText(Object.fromEntries(entries), options);
    }
    if (type.kind === 'any') {
      const entries = [...fields.keys()].map((name) => [name, valuesOf(name)] as const);
      return type.fromPlain(
        Object.fromEntries(
          entries.map(([name, texts]) => [name, texts.length > 1 ? texts : texts[0]]),
        ),
      );
    }
    refuseIndexedNames(fields.keys(), type);
    const whole = nestedModelsOf(type).flatMap(({ names }) => names);
    const unknown = findRefusedName(
      type,
      [...fields.keys()].filter((name) => !whole.includes(name)),
      ({ columns }, name) => columns.some(({ names }) => names.includes(name)),
    );
    if (unknown !== undefined)
      throw new ReadError(`There is no field ${quote(unknown)}. Leave it out.`, {
        code: 'unknown-field',
      });
    return type.fromText(nestFields(type, valuesOf, gatherFormValues, broken), options);
  }
}

declareReaders(FormConverter, 'validated');

/** `tags[]`, `author[name]` and `lines.sku` are meant for a declared field, and would be dropped as unknown. */
function refuseIndexedNames(names: Iterable<string>, type: BodyType): void {
  const { columns } = tableSchemaOf(type);
  for (const name of names) {
    if (columns.some((column) => column.names.includes(name))) continue;
    const dotted = `${name.replace(/\[/g, '.').replace(/\]/g, '')}.`;
    const meant = columns.find((column) =>
      column.names.some((each) => dotted.startsWith(`${each}.`)),
    );
    if (!meant || (!isCompound(meant.type) && !name.includes('['))) continue;
    throw new ReadError(
      `The field ${quote(name)} can't be read. Send it as ${quote(meant.name)}${howToSend(meant.type)}.`,
    );
  }
}

function howToSend(type: BodyType): string {
  if (type.item) return ', once for each item, and an object as JSON';
  return isCompound(type) ? ', in JSON' : '';
}
