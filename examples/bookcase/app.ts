import type { AppOptions } from 'conneg';
import { withOpenApi } from 'conneg/openapi';
import { XlsxConverter } from 'conneg/xlsx';
import { FeedController } from './atom-feed';
import { BookCaseController } from './bookcase-controller';
import { CatalogController } from './catalog-controller';
import { BibtexConverter, BookCaseMessageConverter } from './converters';

export function bookcaseOptions(): AppOptions {
  const books = new BookCaseController();
  const options = {
    controllers: [books, new FeedController(books), new CatalogController()],
    converters: [new BookCaseMessageConverter(), new BibtexConverter(), new XlsxConverter()],
    negotiation: { formatParameter: 'format' },
  };
  return withOpenApi(options, { title: 'Bookcase', version: '1.0.0' });
}
