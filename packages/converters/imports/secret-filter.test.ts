import { Field, mapOf, oneOf } from 'conneg';
import { z } from 'zod';
import { refusal } from '#test/codec';
import { load, rejectAll } from '#test/imports';
import { workbookOf, XLSX } from '#test/workbooks';

const CSV = 'text/csv';
const NDJSON = 'application/x-ndjson';

class User {
  @Field(String) name!: string;
  @Field(String, { writeOnly: true, optional: true }) password?: string;
  @Field(Number) age!: number;
  @Field(String, { optional: true }) note?: string;
}
class Guest {
  @Field(String) password!: string;
}
class Team {
  @Field(String) name!: string;
  @Field([User]) users!: User[];
}
const secret = z.string().meta({ writeOnly: true });
const Login = z.object({
  name: z.string(),
  login: z.union([z.string(), z.object({ key: secret })]),
});

const Account = z.object({ name: z.string(), password: secret.min(8) });
const Site = z.object({
  url: z.string().transform((url) => new URL(url).host),
  password: secret.min(8),
});

const HEADER = 'name,password,age,note\n';

test('a write-only column comes back empty, and the rest as it was', async () => {
  const { report } = await load(User, CSV, `${HEADER}ann,hunter2,30,hi\n`, { each: rejectAll });
  expect(report.rows[0].cells).toEqual(['ann', '', '30', 'hi']);
});

test('the cells before it stay in a row that is too long', async () => {
  const { report } = await load(User, CSV, `${HEADER}Doe,Ann,hunter2,30,hi\n`);
  expect(report.rows[0].cells).toEqual(['Doe', '', '', '', '']);
});

test.each([
  ['a row that is too short', User, CSV, `${HEADER}hunter2,30,hi\n`],
  ['a row with another separator', User, CSV, `${HEADER}ann;hunter2;30;hi\n`],
  ['a cell that is swapped', User, CSV, `${HEADER}ann,30,hunter2,hi\n`],
  ['a stray quote', User, CSV, `${HEADER}ann,pw,30,"hi\nbob,hunter2,31,ho"\n`],
  ['a later header', User, CSV, `${HEADER}password,name,age,note\nhunter2,ann,30,hi\n`],
  ['a misspelt heading', User, CSV, 'name,pasword,age\nann,hunter2,30\n'],
  ['a column that repeats it', User, CSV, 'name,password,again,age\nann,hunter2,hunter2,30\n'],
  [
    'a list in a cell',
    Team,
    CSV,
    'name,users\na,"[{""name"":""b"",""age"":1,""password"":""hunter2""}]"',
  ],
  [
    'a later member',
    oneOf('kind', { guest: Guest, user: User }),
    CSV,
    `kind,${HEADER}user,a,hunter2,1,`,
  ],
  ['a map', mapOf(User), CSV, 'a.name,a.password,a.age\nann,hunter2,30\n'],
  ["a schema's union", Login, NDJSON, '{"name":"a","login":{"key":"hunter2"}}'],
  ['JSON that is swapped', Account, NDJSON, '{"name":"hunter2secret","password":"ann"}'],
  [
    'a cell that has slipped under an unread heading',
    Account,
    CSV,
    'name,password,note\nann,,hunter2secret',
  ],
  ['a row whose other field is transformed', Site, CSV, 'url,password\nhttp://a.example/,hunter2'],
  ['a broken line', User, NDJSON, '{"name":"a","password":"hunter2"'],
  ['an item that is a list', User, NDJSON, '["ann","hunter2"]'],
  ['an object in place of text', User, NDJSON, '{"name":{"password":"hunter2"},"age":1}'],
  ['XML', User, 'application/xml', '<l><i name="a" password="hunter2"/><i>hunter2</i></l>'],
  [
    'a workbook',
    User,
    XLSX,
    workbookOf({
      sheets: {
        A: [
          ['name', 'password', 'age'],
          ['a', undefined, 'hunter2', 30],
        ],
      },
    }),
  ],
])('no secret comes back from %s', async (_, type, mediaType, file) => {
  const { report, csv, fileAs } = await load(type, mediaType, file, { each: rejectAll });
  const asSheet = await load(Object, XLSX, fileAs(XLSX), { each: rejectAll });
  expect(report.rejected).toBeGreaterThan(0);
  expect(JSON.stringify([report, await csv(), asSheet.report])).not.toContain('hunter2');
});

test('a text that may be swapped with an invalid secret is emptied, and no other', async () => {
  const Login = z.object({
    email: z.email(),
    name: z.string(),
    password: secret.min(8),
    age: z.number().min(16),
  });
  const file =
    'email,name,password,age\na@example.com,hunter2secret,Ann,15\nb@example.com,Bob,short,30\n';
  const { report, csv } = await load(Login, CSV, file);
  expect(report.rows.map(({ cells }) => cells)).toEqual([
    ['a@example.com', '', '', '15'],
    ['b@example.com', 'Bob', '', '30'],
  ]);
  expect(await csv()).toContain('Fill them in again.');
});

test("a row that may be a record isn't offered as the headings", async () => {
  const headingsOf = async (file: string, mediaType = CSV) =>
    (await refusal(load(User, mediaType, file))).extensions.headings;
  expect(await headingsOf('ann,hunter2\n')).toEqual([]);
  expect(await headingsOf('Login,Kennwort\nname,hunter2\n')).toEqual([]);
  expect(await headingsOf('name,password,Alter\n')).toEqual(['name', 'password', 'Alter']);
  expect(await headingsOf('Login,Kennwort\n', `${CSV};header=present`)).toEqual([
    'Login',
    'Kennwort',
  ]);
});
