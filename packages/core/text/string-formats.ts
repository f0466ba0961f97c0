interface StringFormat {
  /** Continues "Expected …". */
  readonly expected: string;
  readonly test: (text: string) => boolean;
}

// An email address as in RFC 5321 §4.1.2, with RFC 6531's letters. Quoted names and address
// literals are not accepted.
const ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
const DOMAIN_LABEL = '(?!-)[\\p{L}\\p{M}\\p{N}-]{1,63}(?<!-)';
const LOCAL_PART = `${ATOM}(?:\\.${ATOM})*`;
const DOMAIN = `${DOMAIN_LABEL}(?:\\.${DOMAIN_LABEL})+`;
const EMAIL = new RegExp(`^${LOCAL_PART}@${DOMAIN}$`, 'u');
const MAX_EMAIL_LENGTH = 254;

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** RFC 3986: a scheme, and only the characters that a URI may hold. */
const URI = /^[a-z][a-z\d+.-]*:[\w.~:/?#[\]@!$&'()*+,;=%-]*$/i;
const BROKEN_ESCAPE = /%(?![\da-f]{2})/i;

/** The values of the `format` constraint that only check a string. */
export const STRING_FORMATS: Readonly<Record<string, StringFormat | undefined>> = {
  email: {
    expected: 'an email address, such as ada@example.org',
    test: (text) => text.length <= MAX_EMAIL_LENGTH && EMAIL.test(text),
  },
  uuid: {
    expected: 'a UUID, such as 123e4567-e89b-42d3-a456-426614174000',
    test: (text) => UUID.test(text),
  },
  uri: {
    expected: 'a whole URI, such as https://example.org/a%20b',
    test: (text) => URI.test(text) && !BROKEN_ESCAPE.test(text) && URL.canParse(text),
  },
};
