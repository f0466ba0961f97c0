import { bodyTypeOf, TextDialect } from 'conneg';
import { refusal } from '#test/codec';

const parse = (type: any, texts: string[], options = {}) =>
  bodyTypeOf([type], 'request').fromText(texts, { dialect: new TextDialect(options) });

describe('numbers', () => {
  test.each([
    [
      { separator: ',' },
      ['12', ' -4.5 ', '+.5', '1E3', '007', '9.500'],
      [12, -4.5, 0.5, 1000, 7, 9.5],
    ],
    [{ separator: ';' }, ['12,5', '1,234', '1,5E-1'], [12.5, 1.234, 0.15]],
    [{ separator: ';' }, ['0.500', '9.500'], [0.5, 9.5]],
    [{ separator: '\t' }, ['9.500'], [9.5]],
    [{ locale: 'de-DE' }, ['1.234', '1.234.567,5', '1,234'], [1234, 1234567.5, 1.234]],
    [{ locale: 'en-US' }, ['1,234.5'], [1234.5]],
    [{ locale: 'fr' }, ['1 234,5', '1\u202f234'], [1234.5, 1234]],
    [{ locale: 'de-CH' }, ["1'234.5"], [1234.5]],
    [{ locale: 'en-IN' }, ['12,34,567'], [1234567]],
  ])('%j reads %j', (options, texts, values) => {
    expect(parse(Number, texts, options)).toEqual(values);
  });

  test.each([
    ...['0x10', 'NaN', 'Infinity', '12 kg', '', '.', '-', '1e', '5%'].map(
      (text) => [{}, [text], /a number/] as const,
    ),
    [{}, ['1e999'], /rounding/],
    [{}, ['9007199254740993'], /rounding/],
    [{ separator: ',' }, ['12,5'], /locale/],
    [{ separator: ';' }, ['1,234'], /locale/],
    [{ separator: ';' }, ['9.500'], /locale/],
    [{ separator: ';' }, ['1.234,5'], /locale/],
    [{ separator: ';' }, ['12,5', '9.5'], /decimal mark/],
    [{ locale: 'de' }, ['12.5'], /as de writes it/],
  ])('%j refuses %j', async (options, texts, message) => {
    expect((await refusal(() => parse(Number, [...texts], options))).message).toMatch(message);
  });
});

test('booleans are read in any case', () => {
  expect(parse(Boolean, ['TRUE', 'Yes', '1', 'false', 'NO', '0'])).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});

describe('dates', () => {
  test.each([
    ...[
      '2024-01-31',
      '2024/01/31',
      '20240131',
      '31.01.2024',
      '31.1.2024',
      '31 Jan 2024',
      '31-JAN-2024',
      'January 31, 2024',
    ].map((text) => [text, undefined, '2024-01-31T00:00Z'] as const),
    ['2024-01-31 09:30', undefined, '2024-01-31T09:30Z'],
    ['2024-01-31T09:30:00.1234567+02:00', undefined, '2024-01-31T07:30:00.123Z'],
    ['2024-01-31-05:00', undefined, '2024-01-31T05:00Z'],
    ['2024-01-31Z', undefined, '2024-01-31T00:00Z'],
    ['20240131T103005+0100', undefined, '2024-01-31T09:30:05Z'],
    ['2024-01-31T10', undefined, '2024-01-31T10:00Z'],
    ['01/02/2024', 'en-GB', '2024-02-01T00:00Z'],
    ['1/2/2024 12:05:00 AM', 'en-US', '2024-01-02T00:05Z'],
    ['3. März 2024', 'de', '2024-03-03T00:00Z'],
  ])('%s in %s', (text, locale, moment) => {
    expect(parse(Date, [text], { locale })).toEqual([new Date(moment)]);
  });

  test.each([
    ['01/02/2024', /locale/],
    ['31/01/2024', /locale/],
    ['30.02.2024', /calendar/],
    ['2024-13-01', /calendar/],
    ['2024-01-31T25:00', /time of day/],
    ['31.01.2024-10:30', /time of day/],
    ['2024-01-31T09-15', /time of day/],
    ['31.01.24', /four-digit year/],
    ['45322', /four-digit year/],
  ])('%s is refused', async (text, message) => {
    expect((await refusal(() => parse(Date, [text]))).message).toMatch(message);
  });
});

test('an unknown locale is refused, not replaced', () => {
  expect(() => new TextDialect({ locale: 'xx' })).toThrow(/no known locale/);
});

test.each([
  ['2024-02-29', true],
  ['2023-02-29', false],
  ['2023-04-31', false],
  ['0099-01-01', true],
  ['2023-02-28T23:59:59.999Z', true],
  ['2023-02-30T00:00:00Z', false],
])('the plain spelling %s is read only if the calendar has it', (text, exists) => {
  const attempt = () => bodyTypeOf(Date, 'request').fromPlain(text);
  if (exists) expect(attempt()).toEqual(new Date(text));
  else expect(attempt).toThrow(/exists in the calendar/);
});
