// Applies `ResponseEntity.columns`. The names may come from a client, so a bad one is a 400.
import { HttpError, type OutputMessage } from '#core/public';
import { quote } from '#internal';

export type ColumnChoice = NonNullable<OutputMessage['columns']>;

/** Excel's own limit for the headings of a table. */
const MAX_HEADING_LENGTH = 255;

/**
 * The chosen columns, in the chosen order and under the chosen headings.
 *
 * @param available Those of the response, which has no write-only ones.
 */
export function chooseColumns<T extends { readonly name: string; readonly heading: string }>(
  available: readonly T[],
  choice: ColumnChoice,
): T[] {
  const names = available.map(({ name }) => name);
  const remedy = `Choose from: ${names.map(quote).join(', ')}.`;
  if (choice.length === 0) throw choiceError(`No column is chosen. ${remedy}`, {});

  const chosen: T[] = [];
  for (const { name, heading: ownHeading } of choice) {
    const column = available.find((each) => each.name === name);
    const found = quote(name);
    if (!column) throw choiceError(`There is no column ${found}. ${remedy}`, { found });

    const heading = ownHeading ?? column.heading;
    if (!isHeading(heading)) {
      throw choiceError(`The heading for ${found} needs 1 to 255 characters.`, { found });
    }
    if (chosen.some((other) => other.name === name || other.heading === heading)) {
      throw choiceError(`The column ${found}, or its heading, is there twice. Keep one.`, {
        found,
      });
    }
    chosen.push({ ...column, heading });
  }
  return chosen;
}

function isHeading(text: unknown): text is string {
  return typeof text === 'string' && text !== '' && text.length <= MAX_HEADING_LENGTH;
}

function choiceError(message: string, params: Record<string, unknown>): HttpError {
  return new HttpError(400, message, { code: 'invalid-columns', params });
}
