import type { OutputMessage } from 'conneg';
import type { PageMetadata } from './documents';
import { Link, type Links } from './link';

/** Each link repeats the query, and nginx refuses a response with more than 4 KiB of headers. */
const MAX_HEADER_LENGTH = 3000;

/** A page's links, which keep the request's other parameters. They are also put in the `Link` header (RFC 8288). */
export function announcePages(
  { number, size, totalPages }: PageMetadata,
  output: OutputMessage,
): Links {
  if (output.url === '') return {};
  // The other parameters stay as they were sent, since an encoded comma means something else than a plain one.
  const url = new URL(output.url);
  const sent = url.search.slice(1).split('&').filter(Boolean);
  const to = (page: number): Link => {
    const pairs = withParameter(withParameter(sent, 'page', page), 'size', size);
    return new Link(`${url.origin}${url.pathname}?${pairs.join('&')}`);
  };
  const last = Math.max(totalPages - 1, 0);
  const pages = {
    first: to(0),
    prev: number > 0 && to(Math.min(number - 1, last)),
    next: number < last && to(number + 1),
    last: to(last),
  };
  const members = Object.entries(pages).flatMap(([rel, link]) =>
    link ? [`<${link.href}>; rel="${rel}"`] : [],
  );
  const fitting =
    members.join().length > MAX_HEADER_LENGTH
      ? members.filter((each) => each.endsWith('"next"'))
      : members;
  if (fitting.length > 0)
    output.headers.link = [output.headers.link ?? [], fitting].flat().join(', ');
  return { self: to(number), ...pages };
}

function withParameter(pairs: readonly string[], name: string, value: number): string[] {
  const at = pairs.findIndex((pair) => new URLSearchParams(pair).has(name));
  return at < 0 ? [...pairs, `${name}=${value}`] : pairs.with(at, `${name}=${value}`);
}
