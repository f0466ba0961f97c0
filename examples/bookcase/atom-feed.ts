// The bookcase as an Atom feed (RFC 4287), whose XML is not ours to choose.
import { Field, GetMapping, Model, RequestContext, ResponseBody, RestController } from 'conneg';
import type { BookCaseController } from './bookcase-controller';

const ATOM = 'http://www.w3.org/2005/Atom';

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

@Model({ xml: { name: 'feed', namespace: ATOM } })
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
    const self = `${baseUrl}/bookcase/feed`;
    const entries = Array.from(this.books.getBookCase(), ({ isbn, title }) => {
      // By way of bytes, since half a surrogate pair can't be encoded.
      const name = encodeURIComponent(Buffer.from(isbn).toString());
      return {
        id: `urn:isbn:${name}`,
        title,
        updated,
        link: { rel: 'alternate', href: `${baseUrl}/bookcase/${name}` },
      };
    });
    return {
      id: self,
      title: 'Bookcase',
      updated,
      link: { rel: 'self', href: self },
      author: { name: 'The librarian' },
      entries,
    };
  }
}
