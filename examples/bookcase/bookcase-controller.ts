import {
  Controller,
  GetMapping,
  HttpError,
  PathVariable,
  PutMapping,
  RequestBody,
  ResponseBody,
  ResponseStatus,
} from 'conneg';
import { Book, BookCase } from './models';

@Controller('/bookcase')
export class BookCaseController {
  updated = new Date();
  private bookCase = new BookCase();

  @GetMapping()
  @ResponseBody(BookCase)
  getBookCase(): BookCase {
    return this.bookCase;
  }

  @PutMapping()
  @ResponseStatus(204)
  @RequestBody(BookCase)
  setBookCase(bookCase: BookCase): void {
    this.bookCase = bookCase;
    this.updated = new Date();
  }

  @GetMapping('/{isbn}')
  @ResponseBody(Book)
  @PathVariable('isbn')
  getBook(isbn: string): Book {
    const book = this.bookCase.find((candidate) => candidate.isbn === isbn);
    if (!book) throw new HttpError(404, `No book has the ISBN ${isbn}.`);
    return book;
  }
}
