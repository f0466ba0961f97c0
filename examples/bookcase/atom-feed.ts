// The bookcase as an Atom feed (RFC 4287): how to match XML that a standard prescribes.
import { Field, GetMapping, Model, RequestContext, ResponseBody, RestController } from 'conneg';
import type { BookCaseController } from './bookcase-controller';

const ATOM_NAMESPACE = 'http://www.w3.org/2005/Atom';

class Link {
  @Field(String, { xml: { attribute: true } }) rel!: string;
  @Field(String, { xml: { attribute: true } }) href!: string;
}

class Person {
  @Field(String) name!: string;
}

class Entry {
  @Field(String) id!: string;
  @Field(String) title!: string;
  @Field(Date) updated!: Date;
  @Field(Link) link!: Link;
}

@Model({ xml: { name: 'feed', namespace: ATOM_NAMESPACE } })
class Feed extends Entry {
  @Field(Person) author!: Person;
  @Field([Entry], { xml: { wrapped: false, name: 'entry' } }) entries!: Entry[];
}

@RestController('/bookcase/feed')
export class FeedController {
  constructor(private readonly books: BookCaseController) {}

  @GetMapping({ produces: 'application/atom+xml' })
  @ResponseBody(Feed)
  @RequestContext()
  getFeed({ baseUrl }: RequestContext): Feed {
    const { updated } = this.books;
    const feedUrl = `${baseUrl}/bookcase/feed`;

    const entries = Array.from(this.books.getBookCase(), ({ isbn, title }) => {
      // The Buffer replaces half a surrogate pair, on which encodeURIComponent would throw.
      const encodedIsbn = encodeURIComponent(Buffer.from(isbn).toString());
      return {
        id: `urn:isbn:${encodedIsbn}`,
        title,
        updated,
        link: { rel: 'alternate', href: `${baseUrl}/bookcase/${encodedIsbn}` },
      };
    });

    return {
      id: feedUrl,
      title: 'Bookcase',
      updated,
      link: { rel: 'self', href: feedUrl },
      author: { name: 'The librarian' },
      entries,
    };
  }
}
