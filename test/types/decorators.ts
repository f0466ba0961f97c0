// Compiled in both decorator modes, never run. Each expected error is a mismatch that must not compile.
import type { ErrorRequestHandler } from 'express';
import { z } from 'zod';
import {
  Args,
  createApp,
  ExceptionHandler,
  Field,
  GetMapping,
  ListOf,
  Model,
  PathVariable,
  RequestBody,
  RequestContext,
  RequestParam,
  ResponseBody,
  ResponseEntity,
  RestController,
  streamOf,
} from 'conneg';

export class Book {
  @Field(String) isbn!: string;
}

@Model({ validate: (node: Fields) => (node.text === '' ? 'Empty.' : undefined) })
export class Fields {
  @Field(String) text!: string;
  @Field(Number, { optional: true }) optional?: number;
  @Field(Number, { optional: true }) withDefault = 1;
  @Field(Number, { readOnly: true }) id?: number;
  @Field(Date, { nullable: true }) nullable!: Date | null;
  @Field(BigInt) big!: bigint;
  @Field(Uint8Array) bytes!: Uint8Array;
  @Field(String, { enum: ['a', 'b'] }) choice!: 'a' | 'b';
  @Field([String], { enum: ['a', 'b'] }) choices!: ('a' | 'b')[];
  @Field([Book]) books!: readonly Book[];
  @Field(() => [Fields]) children!: Fields[];
  @Field(Object) anything!: Record<string, unknown>;
  @Field(Object) unknown!: unknown;
  @Field(z.object({ a: z.number() })) schema!: { a: number };

  // @ts-expect-error another type
  @Field(String) wrong!: number;
  // @ts-expect-error required, but the property is optional
  @Field(String) notOptional?: string;
  // @ts-expect-error null has no place
  @Field(String, { nullable: true }) notNullable!: string;
  // @ts-expect-error any string may arrive
  @Field(String) narrower!: 'a' | 'b';
  // @ts-expect-error a list
  @Field([Book]) single!: Book;
}

@ListOf(Book)
export class BookCase extends Array<Book> {}

// @ts-expect-error other items
@ListOf(Book)
export class Numbers extends Array<number> {}

class NotFound extends Error {
  id = 0;
}

@RestController()
export class Handlers {
  @GetMapping() @RequestBody(BookCase) @ResponseBody([Book]) list(books: BookCase) {
    return books;
  }
  @ResponseBody(BookCase) async *stream() {
    yield new Book();
  }
  @ResponseBody(Book) async entity(): Promise<ResponseEntity<Book>> {
    return Math.random() > 0.5
      ? ResponseEntity.noContent()
      : ResponseEntity.created('/').body(new Book());
  }
  @RequestBody(streamOf(Book)) streamed(_books: AsyncIterable<Book>) {}
  @RequestBody(Object) untyped(_data: { a: number }) {}
  @RequestBody(z.string().transform(Number)) transformed(_n: number) {}
  @Args(
    PathVariable('a'),
    RequestParam('b', [Number], { defaultValue: [1] }),
    RequestParam(Book),
    RequestContext(),
  )
  several(_a: string, _b: number[], _c: Book, _d: RequestContext) {}
  @RequestParam('order', String, { enum: ['asc', 'desc'], defaultValue: 'asc' }) choice(
    _order: 'asc' | 'desc',
  ) {}
  @ExceptionHandler(NotFound) handle(_error: NotFound, _context: RequestContext) {}

  // @ts-expect-error another parameter type
  @RequestBody(Book) wrongBody(_book: string) {}
  // @ts-expect-error it may be undefined
  @RequestBody(Book, { required: false }) maybe(_book: Book) {}
  // @ts-expect-error a stream is no array
  @RequestBody(streamOf(Book)) notStreamed(_books: Book[]) {}
  // @ts-expect-error the wrong order
  @Args(PathVariable('a', Number), RequestBody(Book)) swapped(_book: Book, _a: number) {}
  // @ts-expect-error a default of another type
  @RequestParam('n', Number, { defaultValue: 'one' }) wrongDefault(_n: number) {}
  // @ts-expect-error another return type
  @ResponseBody(Book) wrongReturn() {
    return 'book';
  }
  // @ts-expect-error it may return nothing
  @ResponseBody(Book) async mayBeMissing(): Promise<Book | undefined> {
    return undefined;
  }
  // @ts-expect-error an entity of another type
  @ResponseBody(Book) wrongEntity() {
    return ResponseEntity.ok(1);
  }
  // @ts-expect-error not every Error is a NotFound
  @ExceptionHandler(Error) wrongError(_error: NotFound) {}
  // @ts-expect-error a mapping goes on a method
  @GetMapping() property = 1;
}

const onError: ErrorRequestHandler = (error, _request, _response, next) => next(error);
createApp({
  controllers: [],
  middleware: [(request, _response, next) => next(request.query.error), onError],
});

// `attachment` fits a callback that is also given an index.
const download = ResponseEntity.ok('text');
void ['a.txt'].map(download.attachment.bind(download));
