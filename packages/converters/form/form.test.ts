import { read, refusal } from '#test/codec';
import { Work } from '#test/models';

const FORM = 'application/x-www-form-urlencoded';

test.each([
  ['tags[]', 'tags'],
  ['author[name]', 'author.name'],
  ['editors.name', 'editors'],
  ['editors[0].name', 'editors'],
])('%s is refused, not dropped', async (name, meant) => {
  expect((await refusal(read(Work, FORM, `title=A&${name}=b`))).message).toContain(
    `Send it as "${meant}"`,
  );
});

test('a list of objects is JSON for each, and other unknown names are ignored', async () => {
  expect(await read(Work, FORM, 'title=A&editors={"name":"b"}&title.x=1&other[]=2')).toEqual({
    title: 'A',
    editors: [{ name: 'b' }],
  });
});
