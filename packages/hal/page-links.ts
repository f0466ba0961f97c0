import type { OutputMessage } from 'conneg';
import type { PageMetadata } from './documents';
import { Link, type Links } from './link';

/** Each link repeats the query, and nginx refuses a response with more than 4 KiB of headers. */
const MAX_LINK_HEADER_LENGTH = 3000;

/**
 * Returns a page's links, which keep the request's other query parameters. All but `self` are also
 * added to the `Link` header of `output`.
 */
export function preparePageLinks(page: PageMetadata, output: OutputMessage): Links {
  // Outside a request, as in a codec, there is no URL to make links from.
  if (output.url === '') return {};

  const { number, size, totalPages } = page;
  const url = new URL(output.url);
  // The query is not parsed and written anew, since `%2C` and `,` mean different things in a list.
  const requestPairs = url.search.slice(1).split('&').filter(Boolean);

  const linkToPage = (pageNumber: number): Link => {
    const pairsWithPage = withParameter(requestPairs, 'page', pageNumber);
    const pairs = withParameter(pairsWithPage, 'size', size);
    return new Link(`${url.origin}${url.pathname}?${pairs.join('&')}`);
  };

  const lastPage = Math.max(totalPages - 1, 0);
  const navigation = {
    first: linkToPage(0),
    prev: number > 0 && linkToPage(Math.min(number - 1, lastPage)),
    next: number < lastPage && linkToPage(number + 1),
    last: linkToPage(lastPage),
  };
  addLinkHeader(output, navigation);

  return { self: linkToPage(number), ...navigation };
}

/** RFC 8288. If all the links would make the header too long, only `next` is added. */
function addLinkHeader({ headers }: OutputMessage, links: Record<string, Link | false>): void {
  const allValues = Object.entries(links).flatMap(([rel, link]) =>
    link ? [`<${link.href}>; rel="${rel}"`] : [],
  );
  const isTooLong = allValues.join().length > MAX_LINK_HEADER_LENGTH;
  const values = isTooLong ? allValues.filter((value) => value.endsWith('"next"')) : allValues;
  if (values.length === 0) return;

  headers.link = [headers.link ?? [], values].flat().join(', ');
}

/** Replaces the first `name=…` among a query's pairs, or adds one at the end. */
function withParameter(pairs: readonly string[], name: string, value: number): string[] {
  const newPair = `${name}=${value}`;
  const index = pairs.findIndex((pair) => new URLSearchParams(pair).has(name));
  return index < 0 ? [...pairs, newPair] : pairs.with(index, newPair);
}
