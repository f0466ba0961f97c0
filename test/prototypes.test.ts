import { mapOf } from 'conneg';
import { read } from '#test/codec';

const CSV = 'text/csv';

test.each(['__proto__', 'constructor.prototype'])('a heading that leads through %s makes own keys', async (step) => {
  const value = await read(mapOf(mapOf(Object)), CSV, `a,a.${step}.marked\n{},yes\n`);
  expect(Object.hasOwn(Object.prototype, 'marked')).toBe(false);
  expect(JSON.stringify(value)).toMatch(/"(__proto__|prototype)":\{"marked":"yes"\}/);
});
