import { describeMapping } from 'conneg';

/**
 * The target of a relation. `linkTo` makes one for a route of the app.
 *
 * @example
 * EntityModel.of(book, { publisher: new Link('https://example.org/press') });
 *
 * @see `docs/hypermedia.md`
 */
export class Link {
  /**
   * @param href A URL, or a path under the app's mount path.
   * @param templated Whether `href` is an RFC 6570 template.
   */
  constructor(
    readonly href: string,
    readonly templated = false,
  ) {}

  /** The absolute URL. `ResponseEntity.created` takes a link because it has this method. */
  toUrl(baseUrl: string): string {
    // `//host/path` is a URL without a scheme, not a path.
    const isPath = /^\/(?!\/)/.test(this.href);
    return isPath ? baseUrl + this.href : this.href;
  }
}

/**
 * Links by their relation. An array is written as an array, whatever its length. A link that is
 * `false` or missing is left out, so it can depend on a resource's state.
 *
 * @example
 * const links: Links = { cancel: order.isOpen && linkTo(OrderController, 'cancel', { id }) };
 */
export type Links = Readonly<Record<string, Link | readonly Link[] | false | null | undefined>>;

type LinkValue = string | number | boolean | bigint | Date;
type LinkValues = Readonly<Record<string, LinkValue | readonly LinkValue[] | undefined>>;
type ControllerClass<C> = abstract new (...args: never[]) => C;

/** The names of a class's methods. */
type MethodOf<C> = {
  [K in keyof C]: C[K] extends (...args: never[]) => unknown ? K : never;
}[keyof C] &
  string;

/**
 * The link to a controller's method. `values` has all of the route's path variables, and any of its
 * query parameters.
 *
 * @example
 * linkTo(EmployeeController, 'one', { id: 7 }); // /employees/7
 *
 * @see `docs/hypermedia.md`
 */
export function linkTo<C extends object>(
  controller: ControllerClass<C>,
  method: MethodOf<C>,
  values: LinkValues = {},
): Link {
  return new LinkBuilder(controller, method, values, 'url').build();
}

/**
 * Like `linkTo`, but the variables and parameters that have no value are left for the client to
 * fill in, as an RFC 6570 template.
 *
 * @example
 * linkTemplateTo(EmployeeController, 'all'); // /employees{?page,size,sort*}
 *
 * @see `docs/hypermedia.md`
 */
export function linkTemplateTo<C extends object>(
  controller: ControllerClass<C>,
  method: MethodOf<C>,
  values: LinkValues = {},
): Link {
  return new LinkBuilder(controller, method, values, 'template').build();
}

type Mapping = ReturnType<typeof describeMapping>;

/** Matches `{id}`, `{*rest}`, or a run of characters that are not visible ASCII. */
const VARIABLE_OR_UNSAFE_TEXT = /\{(\*?)([^}]+)\}|[^!-~]+/g;

const mappingsByController = new WeakMap<object, Map<string, Mapping>>();

/** A cached `describeMapping`, since a list may build a link for each of its items. */
function mappingOf(controller: ControllerClass<object>, method: string): Mapping {
  const mappingsByMethod = mappingsByController.get(controller) ?? new Map<string, Mapping>();
  const mapping = mappingsByMethod.get(method) ?? describeMapping(controller, method);
  mappingsByMethod.set(method, mapping);
  mappingsByController.set(controller, mappingsByMethod);
  return mapping;
}

/** Builds one link. Each value is used once, and one that is left over is an error. */
class LinkBuilder {
  private readonly mapping: Mapping;
  private readonly unusedValues = new Map<string, LinkValue[]>();

  constructor(
    private readonly controller: ControllerClass<object>,
    private readonly method: string,
    values: LinkValues,
    private readonly kind: 'url' | 'template',
  ) {
    this.mapping = mappingOf(controller, method);
    for (const [name, value] of Object.entries(values)) {
      if (value !== undefined) this.unusedValues.set(name, [value].flat());
    }
  }

  build(): Link {
    const href = this.buildPath() + this.buildQuery();

    const [unknownName] = this.unusedValues.keys();
    if (unknownName !== undefined) {
      throw this.linkError(`has no path variable or query parameter "${unknownName}"`);
    }

    return new Link(href, href.includes('{'));
  }

  private buildPath(): string {
    return this.mapping.path.replace(
      VARIABLE_OR_UNSAFE_TEXT,
      (text, star?: string, name?: string) =>
        name === undefined ? percentEncode(text) : this.fillPathVariable(name, star === '*'),
    );
  }

  /** A wildcard variable, `{*rest}`, may span several segments. */
  private fillPathVariable(name: string, isWildcard: boolean): string {
    const texts = this.takeValue(name);
    if (!texts) {
      if (this.kind === 'url') throw this.linkError(`needs a value for "${name}"`);
      // RFC 6570 §3.2.3: `{+rest}` leaves the slashes in its value unencoded.
      return `{${isWildcard ? '+' : ''}${toTemplateVariable(name)}}`;
    }

    const segments = isWildcard
      ? texts.flatMap((text) => text.split('/')).map(percentEncode)
      : [texts.map(percentEncode).join(',')];

    // A client would resolve such a path to the URL of another route.
    const isEmpty = segments.join('') === '';
    const hasDotSegment = segments.some((segment) => segment === '.' || segment === '..');
    if (isEmpty || hasDotSegment) {
      throw this.linkError(`can't have an empty value, "." or ".." for "${name}"`);
    }

    return segments.join('/');
  }

  /** Such as `?page=2`, or `?page=2{&size,sort*}` for a template. */
  private buildQuery(): string {
    const pairs: string[] = [];
    const templateVariables: string[] = [];

    for (const parameter of this.mapping.parameters) {
      if (parameter.in !== 'query') continue;

      const { name, type } = parameter;
      const texts = this.takeValue(name);
      if (texts) {
        for (const text of texts) pairs.push(`${percentEncode(name)}=${percentEncode(text)}`);
      } else if (this.kind === 'template') {
        // RFC 6570 §2.4.2: `sort*` repeats the parameter for each item of a list.
        templateVariables.push(toTemplateVariable(name) + (type.item ? '*' : ''));
      }
    }

    const query = pairs.length > 0 ? `?${pairs.join('&')}` : '';
    if (templateVariables.length === 0) return query;

    const operator = query ? '&' : '?';
    return `${query}{${operator}${templateVariables.join(',')}}`;
  }

  /** Marks a value as used, and returns it as text: one for each item, if it is a list. */
  private takeValue(name: string): string[] | undefined {
    const values = this.unusedValues.get(name);
    if (!values) return undefined;
    this.unusedValues.delete(name);

    const isDateOnly = this.mapping.parameters.some((parameter) => {
      const valueType = parameter.type.item ?? parameter.type;
      return parameter.name === name && valueType.constraints.format === 'date';
    });
    return values.map((value) => formatValue(value, isDateOnly));
  }

  private linkError(message: string): Error {
    return new Error(`The link to ${this.controller.name}.${this.method} ${message}.`);
  }
}

function formatValue(value: LinkValue, isDateOnly: boolean): string {
  if (!(value instanceof Date)) return String(value);

  const dateTime = value.toISOString();
  return isDateOnly ? dateTime.slice(0, 'YYYY-MM-DD'.length) : dateTime;
}

/** The Buffer replaces half a surrogate pair, on which `encodeURIComponent` would throw. */
function percentEncode(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

/** RFC 6570 §2.3 allows no hyphen in a variable's name. */
function toTemplateVariable(name: string): string {
  return percentEncode(name).replaceAll('-', '%2D');
}
