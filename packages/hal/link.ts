import { describeMapping } from 'conneg';

/** Where a relation leads. */
export class Link {
  /**
   * @param href A URL, or a path, which is taken to be under the app's mount path.
   * @param templated Whether `href` is an RFC 6570 template.
   */
  constructor(
    readonly href: string,
    readonly templated = false,
  ) {}

  /** The absolute URL. This is what lets `ResponseEntity.created` take a link. */
  toUrl(baseUrl: string): string {
    return /^\/(?!\/)/.test(this.href) ? baseUrl + this.href : this.href;
  }
}

/**
 * Links by their relation. An array is written as one whatever its length, and a link that is `false` or missing is
 * left out, so that it can depend on a resource's state.
 */
export type Links = Readonly<Record<string, Link | readonly Link[] | false | null | undefined>>;

type LinkValue = string | number | boolean | bigint | Date;
type LinkValues = Readonly<Record<string, LinkValue | readonly LinkValue[] | undefined>>;
type ControllerClass<C> = abstract new (...args: never[]) => C;
type MethodOf<C> = {
  [K in keyof C]: C[K] extends (...args: never[]) => unknown ? K : never;
}[keyof C] &
  string;

/**
 * The link to a controller's method. `values` has its path variables, and any of its query parameters.
 *
 * @example linkTo(EmployeeController, 'one', { id: employee.id })
 */
export function linkTo<C extends object>(
  controller: ControllerClass<C>,
  method: MethodOf<C>,
  values: LinkValues = {},
): Link {
  return buildLink(controller, method, values, false);
}

/**
 * As `linkTo`, but what has no value is left for the client to fill in: `/employees{?page,size,sort*}`.
 */
export function linkTemplateTo<C extends object>(
  controller: ControllerClass<C>,
  method: MethodOf<C>,
  values: LinkValues = {},
): Link {
  return buildLink(controller, method, values, true);
}

type Mapping = ReturnType<typeof describeMapping>;

const mappings = new WeakMap<object, Map<string, Mapping>>();

function mappingOf(controller: ControllerClass<object>, method: string): Mapping {
  const known = mappings.get(controller) ?? new Map<string, Mapping>();
  const mapping = known.get(method) ?? describeMapping(controller, method);
  mappings.set(controller, known.set(method, mapping));
  return mapping;
}

function buildLink(
  controller: ControllerClass<object>,
  method: string,
  values: LinkValues,
  template: boolean,
): Link {
  const { path, parameters } = mappingOf(controller, method);
  const given = new Map(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, [value].flat()] as const],
    ),
  );
  const take = (name: string): string[] | undefined => {
    const day = parameters.some(
      (each) => each.name === name && (each.type.item ?? each.type).constraints.format === 'date',
    );
    const texts = given
      .get(name)
      ?.map((value) =>
        value instanceof Date ? value.toISOString().slice(0, day ? 10 : undefined) : String(value),
      );
    given.delete(name);
    return texts;
  };
  const mistake = (message: string): Error =>
    new Error(`The link to ${controller.name}.${method} ${message}.`);

  const filled = path.replace(
    /\{(\*?)([^}]+)\}|[^!-~]+/g,
    (literal, wild?: string, name?: string) => {
      if (name === undefined) return encode(literal);
      const texts = take(name);
      if (texts) {
        const segments = wild
          ? texts.flatMap((text) => text.split('/')).map(encode)
          : [texts.map(encode).join(',')];
        // A client would resolve these to another route's URL.
        if (segments.join('') === '' || segments.some((segment) => /^\.\.?$/.test(segment))) {
          throw mistake(`can't have an empty value, "." or ".." for "${name}"`);
        }
        return segments.join('/');
      }
      if (template) return `{${wild ? '+' : ''}${variableName(name)}}`;
      throw mistake(`needs a value for "${name}"`);
    },
  );
  const pairs: string[] = [];
  const open: string[] = [];
  for (const { name, type } of parameters.filter((each) => each.in === 'query')) {
    const texts = take(name);
    if (texts) pairs.push(...texts.map((text) => `${encode(name)}=${encode(text)}`));
    else if (template) open.push(variableName(name) + (type.item ? '*' : ''));
  }
  const [unknown] = given.keys();
  if (unknown !== undefined) throw mistake(`has no path variable or query parameter "${unknown}"`);
  const query = pairs.length > 0 ? `?${pairs.join('&')}` : '';
  const href = filled + query + (open.length > 0 ? `{${query ? '&' : '?'}${open.join(',')}}` : '');
  return new Link(href, href.includes('{'));
}

/** Through a Buffer, since encodeURIComponent throws on half a surrogate pair. */
function encode(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

/** RFC 6570 §2.3 allows no hyphen in a variable's name. */
function variableName(name: string): string {
  return encode(name).replaceAll('-', '%2D');
}
