import { copyFields, looping, UNSET } from './copy-fields';

test.each([copyFields, looping])('%p copies fields of any name', (prepare) => {
  const odd = '"]; throw 1; //\n\u2028${x}\\';
  const copy = prepare<number>([
    { from: odd, to: 'a', convert: (value, state) => (value as number) + state },
    { from: 'b', to: odd, convert: (value) => value ?? UNSET },
  ]);
  const [full, half] = [{}, {}];
  expect([
    copy({ [odd]: 1, b: 5 }, full, 2),
    copy({ [odd]: 1 }, half, 0),
    prepare([])({}, {}, 0),
  ]).toEqual([true, true, false]);
  expect([full, half]).toStrictEqual([{ a: 3, [odd]: 5 }, { a: 1 }]);
});
