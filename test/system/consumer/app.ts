// A user's app, which the package tests compile and run outside the checkout.
import {
  Controller,
  Field,
  GetMapping,
  ListOf,
  PutMapping,
  RequestBody,
  ResponseBody,
  type BodyType,
  type InputMessage,
  type MessageConverter,
} from 'conneg';
import { ProblemError } from 'conneg/client';
import { linkTo } from 'conneg/hal';
import { withOpenApi } from 'conneg/openapi';
import { createTestClient } from 'conneg/testing';

class Note {
  @Field(String, { minLength: 1 }) text!: string;
}

@ListOf(Note)
class Notes extends Array<Note> {}

class LinesConverter implements MessageConverter<Notes> {
  readonly mediaTypes = ['text/x-lines'];

  supports(type: BodyType): boolean {
    return type.is(Notes);
  }

  async read(input: InputMessage): Promise<Notes> {
    return (await input.text()).split('\n').map((text) => ({ text }));
  }

  write(notes: Notes): string {
    return notes.map(({ text }) => text).join('\n');
  }
}

@Controller('/notes')
class NoteController {
  private notes = new Notes();

  @GetMapping()
  @ResponseBody(Notes)
  get(): Notes {
    return this.notes;
  }

  @PutMapping()
  @RequestBody(Notes)
  put(notes: Notes): void {
    this.notes = notes;
  }
}

async function main(): Promise<void> {
  const options = { controllers: [new NoteController()], converters: [new LinesConverter()] };
  const client = createTestClient(withOpenApi(options, { title: 'Notes', version: '1' }));
  const { href } = linkTo(NoteController, 'get');
  const put = (body: string): Promise<void> =>
    client.put(href, { body, bodyType: String, contentType: 'text/x-lines' });
  await put('a\nb');
  const notes = await client.get(href, { responseType: Notes, accept: 'application/xml' });
  const refused = await put('a\n').catch(
    (error: unknown) => error instanceof ProblemError && error.errors[0]?.path,
  );
  const { status } = await client.exchange('GET', '/docs');
  console.log(JSON.stringify([notes, notes[0] instanceof Note, refused, status]));
}

void main();
