// Writes a model's element. Tags that follow one another, such as `</isbn><title>`, are joined in
// advance, because the fewer parts a string is concatenated from, the faster it is sent.
import type { BodyField, BodyType, TextDialect } from '#core/public';
import type { Dictionary } from '#internal';
import { isCompound } from '../shared/is-compound';
import type { Tags, WriteContext } from './write-context';
import { escapeAttribute, escapeText } from './xml-syntax';

/** Turns plain data, as `BodyType.toPlain` gives it, into markup. */
export type MarkupWriter = (plain: unknown) => string;

export interface FieldWriter {
  /** The tags around a scalar value. Both are empty for the text of the model's own element. */
  readonly startTag: string;
  readonly endTag: string;
  /** Writes null or a compound value, with its tags. */
  readonly write: MarkupWriter;
}

/** Markup that is due but not yet written, so that it can be joined with what comes next. */
interface PendingMarkup {
  /** What to write if another field follows, such as `</isbn>`. */
  readonly beforeNextField: string;
  /** What to write if none follows, such as `</isbn></Book>`. */
  readonly atModelEnd: string;
}

/** All that is prepared for one field. After a scalar, the step itself is the pending markup. */
interface FieldStep extends PendingMarkup {
  readonly name: string;
  readonly isAttribute: boolean | undefined;
  readonly isScalar: boolean;
  readonly write: MarkupWriter;
  readonly startTag: string;
  /** The markup that is pending if the previous field was written as a scalar: `</isbn>`. */
  readonly usualPending: string;
  /** `usualPending` and `startTag` joined: `</isbn><title>`. */
  readonly joinedStartTag: string;
}

export function createModelWriter(
  { fields }: BodyType,
  tags: Tags,
  context: WriteContext,
  createFieldWriter: (field: BodyField, context: WriteContext) => FieldWriter,
): MarkupWriter {
  const { dialect } = context;
  const hasText = fields.some(({ xml }) => xml.text);
  const fieldContext = hasText ? tags.childContext.withoutIndentation() : tags.childContext;
  const modelEnd = hasText ? tags.end : context.lineBreak + tags.end;

  // If there are no attributes to write, all of the start tag can wait for the first field.
  const writeAttributes = createAttributesWriter(fields, tags, context);
  const restOfStartTag = writeAttributes ? '>' : `${tags.unclosedStart}>`;
  const pendingAtStart = { beforeNextField: restOfStartTag, atModelEnd: restOfStartTag + tags.end };
  const nothingPending = { beforeNextField: '', atModelEnd: modelEnd };

  const steps: FieldStep[] = [];
  for (const field of fields) {
    const previous = steps.at(-1) ?? pendingAtStart;
    steps.push(createStep(field, createFieldWriter(field, fieldContext), previous, modelEnd));
  }

  return (plain) => {
    let markup = writeAttributes ? tags.unclosedStart + writeAttributes(plain) : '';
    let pending: PendingMarkup = pendingAtStart;

    for (const step of steps) {
      const value = fieldValueOf(plain, step.name);
      if (value === undefined) continue;
      // An attribute can't be nil, so one that is null is written as an element.
      if (step.isAttribute && value !== null) continue;

      if (step.isScalar && value !== null) {
        const isUsual = pending.beforeNextField === step.usualPending;
        markup += isUsual ? step.joinedStartTag : pending.beforeNextField + step.startTag;
        markup += escapeText(formatScalar(value, dialect));
        pending = step;
        continue;
      }

      const elements = step.write(value);
      if (elements === '') continue;
      markup += pending.beforeNextField + elements;
      pending = nothingPending;
    }
    return markup + pending.atModelEnd;
  };
}

function createStep(
  field: BodyField,
  { startTag, endTag, write }: FieldWriter,
  previous: PendingMarkup,
  modelEnd: string,
): FieldStep {
  return {
    name: field.name,
    isAttribute: field.xml.attribute,
    isScalar: !isCompound(field.type),
    write,
    startTag,
    beforeNextField: endTag,
    atModelEnd: endTag + modelEnd,
    usualPending: previous.beforeNextField,
    joinedStartTag: previous.beforeNextField + startTag,
  };
}

/**
 * Writes the attribute fields, and `xsi:nil` if the text field is null. Returns `undefined` for a
 * model that can have neither.
 */
function createAttributesWriter(
  fields: readonly BodyField[],
  tags: Tags,
  context: WriteContext,
): MarkupWriter | undefined {
  const attributes = fields
    .filter(({ xml }) => xml.attribute)
    .map(({ name, xml }) => {
      const attributeName = context.attributeNameOf(xml.name ?? name, xml);
      return { name, beforeValue: ` ${attributeName}="` };
    });
  const nullableTextField = fields.find(({ xml, nullable }) => xml.text && nullable);
  if (attributes.length === 0 && !nullableTextField) return undefined;

  return (plain) => {
    let markup = '';
    for (const { name, beforeValue } of attributes) {
      const value = fieldValueOf(plain, name);
      if (value === undefined || value === null) continue;
      markup += `${beforeValue}${escapeAttribute(formatScalar(value, context.dialect))}"`;
    }

    const isTextNull = nullableTextField && fieldValueOf(plain, nullableTextField.name) === null;
    return isTextNull ? markup + tags.nilAttributes : markup;
  };
}

export function fieldValueOf(plain: unknown, name: string): unknown {
  const value = (plain as Dictionary)[name];
  // Plain data holds no functions. This one is inherited, by an absent field such as `toString`.
  return typeof value === 'function' ? undefined : value;
}

/** A scalar's text, not yet escaped. */
export function formatScalar(plain: unknown, dialect: TextDialect): string {
  if (typeof plain === 'string') return plain;
  if (typeof plain === 'number') return dialect.formatNumber(plain);
  return String(plain);
}
