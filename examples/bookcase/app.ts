import type { AppOptions } from 'conneg';
import { BookCaseController } from './bookcase-controller';
import { CatalogController } from './catalog-controller';
import { BibtexConverter, BookCaseMessageConverter } from './converters';

export function bookcaseOptions(): AppOptions {
  return {
    controllers: [new BookCaseController(), new CatalogController()],
    converters: [new BookCaseMessageConverter(), new BibtexConverter()],
    negotiation: { formatParameter: 'format' },
  };
}
