import { STATUS_CODES } from 'node:http';
import {
  createCodec,
  describeRoutes,
  TextDialect,
  type BodyType,
  type Content,
  type Direction,
  type RouteDescription,
  type RouterOptions,
} from 'conneg';
import { isDictionary, withoutUndefined, type Dictionary as Schema } from '#internal';
import { mergeOperations } from './merge-operations';
import { problemComponents, problemsOf } from './problem-responses';
import { plainExample, sampleValue } from './sample-value';
import { hasXmlOptions } from './xml-objects';
import { Schemas } from './schemas';

/** The document's `info`. */
export interface OpenApiInfo {
  readonly title: string;
  readonly version: string;
  readonly description?: string;
  readonly license?: { readonly name: string; readonly identifier?: string; readonly url?: string };
}

/** The media types whose structure OpenAPI tools know. Any other is text or bytes to them. */
const STRUCTURED = /[/+](?:json|xml|x-www-form-urlencoded)(?:;|$)/;
const VARIABLE = /\{\*?([^}]+)\}/g;

/** The OpenAPI 3.1 document of the routes that these options serve, as plain data. */
export function openApiDocument(
  options: RouterOptions,
  info: OpenApiInfo,
): Promise<Record<string, unknown>> {
  return new DocumentBuilder(options).build(info);
}

function exampleOf({ type, example }: { type: BodyType; example?: unknown }): unknown {
  return example === undefined ? undefined : plainExample(type, example);
}

class DocumentBuilder {
  private readonly schemas = new Schemas();
  private readonly operationIds = new Set<string>();

  constructor(private readonly options: RouterOptions) {}

  async build(info: OpenApiInfo): Promise<Schema> {
    const routes = describeRoutes(this.options).filter(({ openapi }) => openapi !== false);
    const additions = (this.options.extensions ?? []).flatMap(({ openapi }) => openapi ?? []);
    const responses = problemComponents(this.schemas);
    // These come first, so that theirs are the plain names: `User`, then `UserInput` and `UserXml`.
    for (const { mediaType, type } of routes.flatMap(({ produces }) => produces)) {
      if (!mediaType.includes('xml')) this.schemas.of(type, '');
    }

    // OpenAPI takes two paths that differ only in their variables' names for the same.
    const spellings = new Map<string, string>();
    const paths: Record<string, Schema> = {};
    for (const route of routes) {
      const shape = route.path.replace(VARIABLE, '{}');
      const path = spellings.get(shape) ?? route.path.replace(VARIABLE, '{$1}');
      spellings.set(shape, path);
      const operations = (paths[path] ??= {});
      const method = route.method.toLowerCase();
      const added = [...additions.map((each) => each.operation?.(route)), ...(route.openapi || [])];
      const operation = mergeDeeply(await this.operation(route, path), ...added);
      operations[method] = mergeOperations(operations[method] as Schema | undefined, operation);
    }
    const components = { schemas: this.schemas.components, responses };
    return mergeDeeply(
      { openapi: '3.1.0', info: { ...info }, paths, components },
      ...additions.map(({ document }) => document),
    );
  }

  private async operation(route: RouteDescription, path: string): Promise<Schema> {
    const { body, produces, summary, description, tags } = route;
    const status = route.status ?? (produces.length > 0 ? 200 : 204);
    const parameters = this.parameters(route, path);
    const content =
      produces.length > 0 ? await this.content(route, produces, 'response') : undefined;
    return withoutUndefined({
      operationId: this.operationId(route),
      summary,
      description,
      tags:
        tags.length > 0 ? tags : [route.controller.replace(/(?<=.)Controller$/, '') || 'default'],
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody: body && {
        required: body.required,
        content:
          body.parts.length > 0
            ? this.multipart(body.parts)
            : await this.content(route, body.formats, 'request'),
      },
      responses: {
        ...problemsOf(route),
        // Where the type is taken from the value, there may be none.
        ...(route.status === undefined &&
          produces[0]?.type.is(Object) && { 204: { description: 'No Content' } }),
        [status]: withoutUndefined({ description: STATUS_CODES[status] ?? 'Success', content }),
      },
    });
  }

  private operationId({ controller, handler }: RouteDescription): string {
    let id = `${controller}_${handler}`;
    for (let count = 2; this.operationIds.has(id); count++)
      id = `${controller}_${handler}_${count}`;
    this.operationIds.add(id);
    return id;
  }

  private parameters(route: RouteDescription, path: string): Schema[] {
    const variablesOf = (template: string): (string | undefined)[] =>
      Array.from(template.matchAll(VARIABLE), (match) => match[1]);
    const own = variablesOf(route.path);
    const inPath = variablesOf(path).map((name, index) => {
      const bound = route.parameters.find((each) => each.in === 'path' && each.name === own[index]);
      const schema = bound ? this.schemas.ofText(bound.type) : { type: 'string' };
      return withoutUndefined({
        name,
        in: 'path',
        required: true,
        description: bound?.description,
        schema,
        example: bound && exampleOf(bound),
      });
    });
    const others = route.parameters
      .filter(
        (each, index, all) =>
          each.in !== 'path' &&
          all.findIndex((other) => other.in === each.in && other.name === each.name) === index,
      )
      .map(({ type, defaultValue, ...parameter }) => {
        const schema = withoutUndefined({
          ...this.schemas.ofText(type),
          default:
            defaultValue === undefined
              ? undefined
              : type.toPlain(defaultValue, { dialect: new TextDialect() }),
        });
        return withoutUndefined({
          ...parameter,
          schema,
          example: exampleOf({ type, example: parameter.example }),
        });
      });
    return [...inPath, ...others];
  }

  private async content(
    route: RouteDescription,
    formats: RouteDescription['produces'],
    direction: Direction,
  ): Promise<Schema> {
    const content: Schema = {};
    // `application/*+json` is no media range, so a document can't list it.
    for (const { mediaType, type } of formats.filter(
      (format) => !format.mediaType.includes('*+'),
    )) {
      content[mediaType] ??= await this.format(route, mediaType, type, direction);
    }
    return content;
  }

  private async format(
    route: RouteDescription,
    mediaType: string,
    type: BodyType,
    direction: Direction,
  ): Promise<Schema> {
    const schema = this.schemas.ofBody(type, direction === 'request' ? 'Input' : 'Xml');
    // Swagger UI's own sample would miss what OpenAPI can't say, such as an element's text.
    if (mediaType.includes('xml') && STRUCTURED.test(mediaType) && hasXmlOptions(type))
      return withoutUndefined({
        schema,
        example: await this.example(route, mediaType, type, direction),
      });
    if (
      STRUCTURED.test(mediaType) ||
      (type.kind === 'string' && mediaType.startsWith('text/plain'))
    )
      return { schema };
    const example = await this.example(route, mediaType, type, direction);
    if (type.kind === 'bytes' && typeof example !== 'string')
      return { schema: { type: 'string', format: 'binary' } };
    // With a contentMediaType, Swagger UI offers a file input in place of the example to edit.
    if (typeof example === 'string')
      return { schema: { type: 'string', contentSchema: schema }, example };
    return {
      schema: withoutUndefined({
        type: 'string',
        format: example && 'binary',
        contentMediaType: mediaType,
        contentSchema: schema,
      }),
    };
  }

  /** What the format's own converter makes of a sample. */
  private async example(
    route: RouteDescription,
    mediaType: string,
    type: BodyType,
    direction: Direction,
  ): Promise<Content | undefined> {
    const { defaultConverters } = this.options;
    const converters = [...(route.converters ?? []), ...(this.options.converters ?? [])];
    try {
      const { content } = await createCodec(type, {
        converters,
        defaultConverters,
        direction,
      }).write(sampleValue(type), mediaType);
      return content;
    } catch {
      // It only reads, or needs a real request or value. The document does without an example.
      return undefined;
    }
  }

  private multipart(parts: NonNullable<RouteDescription['body']>['parts']): Schema {
    const file = { type: 'string', format: 'binary' };
    const schemaOf = (type: BodyType): Schema => {
      if (type.item?.kind === 'bytes') return { type: 'array', items: file };
      if (type.kind === 'bytes') return file;
      const schema = this.schemas.of(type, 'Input');
      return ['model', 'list', 'any'].includes((type.item ?? type).kind)
        ? { ...file, contentSchema: schema }
        : schema;
    };
    const properties = Object.fromEntries(parts.map(({ name, type }) => [name, schemaOf(type)]));
    const required = parts.filter((part) => part.required).map(({ name }) => name);
    return { 'multipart/form-data': { schema: { type: 'object', properties, required } } };
  }
}

/** Objects are merged key by key. Anything else, a list too, is replaced by the later one. */
function mergeDeeply(base: Schema, ...additions: readonly (object | undefined)[]): Schema {
  return additions.reduce<Schema>((merged, addition = {}) => {
    const entries = Object.entries(addition as Schema).map(([key, later]) => {
      const earlier = merged[key];
      // A reference can't be added to.
      const isMerged =
        isDictionary(earlier) && isDictionary(later) && !('$ref' in earlier) && !('$ref' in later);
      return [key, isMerged ? mergeDeeply(earlier, later) : later] as const;
    });
    return { ...merged, ...Object.fromEntries(entries) };
  }, base);
}
