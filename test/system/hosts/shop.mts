// The types and the handlers that every host serves.
import { setTimeout as sleep } from 'node:timers/promises';
import { decimal, Field, HttpError, ResponseEntity, type Import } from 'conneg/fetch';
import { XlsxConverter } from 'conneg/xlsx';

export class Item {
  @Field(String, { minLength: 1 }) sku!: string;
  @Field(decimal()) price!: string;
  @Field(String, { writeOnly: true, optional: true }) key?: string;
}

export const options = {
  converters: [new XlsxConverter()],
  limits: { body: 20_000 },
  negotiation: { formatParameter: 'format', languages: ['en', 'de'] },
  messages: ({ code }: any, language?: string) =>
    language === 'de' ? `Fehler: ${code}` : undefined,
};

/** What the handlers have seen, so that a test can tell what ran and what was closed. */
let events: string[] = [];

export const note = (event: string) => events.push(event);

export function takeEvents() {
  const taken = events;
  events = [];
  return taken;
}

export function echo(items: Item[]) {
  events.push('echo');
  return items;
}

export function download() {
  return ResponseEntity.ok([{ sku: 'ä', price: '1.50', key: 'hunter2' }])
    .columns(['price', 'sku'])
    .attachment('items', { extension: true })
    .header('Set-Cookie', 'a=1')
    .header('Set-Cookie', 'b=2');
}

export async function* relay(items: AsyncIterable<Item>) {
  try {
    yield* items;
  } catch (error: any) {
    events.push(`relay ${error.code}`);
    throw error;
  }
}

export async function* ticks() {
  try {
    await sleep(100);
    for (let n = 0; ; n++) {
      yield { sku: `${n}`, price: '1' };
      await sleep(5);
    }
  } finally {
    events.push('ticks closed');
  }
}

/** Far more than any buffer holds. */
export async function* flood() {
  let count = 0;
  try {
    for (; count < 500_000; count++) yield { sku: 'x'.repeat(200), price: '1' };
  } finally {
    events.push(count < 500_000 ? 'flood held back' : 'flood ran out');
  }
}

export async function* failing() {
  yield { sku: 'a', price: '1' };
  await sleep(20);
  throw new Error('The cursor failed.');
}

export async function load(rows: Import<Item>) {
  try {
    for await (const { value, reject } of rows) {
      if (value.sku === 'taken') reject({ path: 'sku', message: 'It is taken.' });
    }
  } catch (error: any) {
    events.push(`load ${error.code}`);
    throw error;
  }
  return rows.report();
}

export function conflict(): never {
  throw new HttpError(409, 'It is closed.', { headers: { 'Retry-After': '5' } });
}
