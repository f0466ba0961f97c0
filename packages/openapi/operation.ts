import { STATUS_CODES } from 'node:http';
import {
  createCodec,
  ImportReport,
  type BodyType,
  type Content,
  type Direction,
  type RouteDescription,
  type RouterOptions,
} from 'conneg';
import { withoutUndefined, type Dictionary } from '#internal';
import { describeParameters } from './parameters';
import { problemResponsesOf } from './problem-responses';
import { createSample } from './sample-value';
import type { SchemaRegistry } from './schema-registry';
import { AS_ARGUMENT, bodyUsageOf } from './usage';
import { needsXmlExample } from './xml-objects';

/** A media type, and the type that a route reads or writes in it. */
type Format = RouteDescription['produces'][number];
type MultipartPart = NonNullable<RouteDescription['body']>['parts'][number];

/** The media types whose structure OpenAPI tools know. Any other is text or bytes to them. */
const STRUCTURED_MEDIA_TYPE = /[/+](?:json|xml|x-www-form-urlencoded)(?:;|$)/;
const TABLE_MEDIA_TYPE = /csv|tab-separated-values|spreadsheetml/;

/** Builds the OpenAPI operation objects of one document. */
export class OperationBuilder {
  private readonly operationIds = new Set<string>();

  constructor(
    private readonly options: RouterOptions,
    private readonly schemas: SchemaRegistry,
  ) {}

  async build(route: RouteDescription, documentPath: string): Promise<Dictionary> {
    const { body, produces, summary, description } = route;
    const parameters = describeParameters(route, documentPath, this.schemas);

    let responseContent: Dictionary | undefined;
    if (produces.length > 0) {
      responseContent = await this.describeContent(route, produces, 'response');
    }

    let requestBody: Dictionary | undefined;
    if (body) {
      const isMultipart = body.parts.length > 0;
      const content = isMultipart
        ? this.describeMultipart(body.parts)
        : await this.describeContent(route, body.formats, 'request');
      requestBody = { required: body.required, content };
    }

    return withoutUndefined({
      operationId: this.reserveOperationId(route),
      summary,
      description,
      tags: tagsOf(route),
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody,
      responses: responsesOf(route, responseContent),
    });
  }

  /** `BookController_list`, with a number after it if that is taken. */
  private reserveOperationId({ controller, handler }: RouteDescription): string {
    const baseId = `${controller}_${handler}`;
    let id = baseId;
    for (let number = 2; this.operationIds.has(id); number++) id = `${baseId}_${number}`;

    this.operationIds.add(id);
    return id;
  }

  /** The `content` of a request body or a response: a media type object for each media type. */
  private async describeContent(
    route: RouteDescription,
    formats: readonly Format[],
    direction: Direction,
  ): Promise<Dictionary> {
    const content: Dictionary = {};
    for (const format of formats) {
      // `application/*+json` is not a valid media range, so a document can't list it.
      if (format.mediaType.includes('*+')) continue;

      content[format.mediaType] ??= await this.describeFormat(route, format, direction);
    }
    return content;
  }

  private async describeFormat(
    route: RouteDescription,
    format: Format,
    direction: Direction,
  ): Promise<Dictionary> {
    const { mediaType, type, converter } = format;

    // These two files hold no data that their types' schemas would describe.
    const isTemplate = direction === 'response' && type.direction === 'request';
    if (isTemplate) {
      const header = await this.writeExample(route, format, 'request', []);
      return describeUnstructuredFormat(format, undefined, header);
    }
    if (type.is(ImportReport) && TABLE_MEDIA_TYPE.test(mediaType)) {
      const rejectedRows = await this.writeExample(route, format, direction);
      return describeUnstructuredFormat(format, undefined, rejectedRows);
    }

    const schema = this.schemas.bodySchemaOf(type, bodyUsageOf(converter, direction));

    if (STRUCTURED_MEDIA_TYPE.test(mediaType)) {
      const needsExample = mediaType.includes('xml') && needsXmlExample(type);
      if (!needsExample) return { schema };

      const example = await this.writeExample(route, format, direction);
      return withoutUndefined({ schema, example });
    }

    const isPlainText = type.kind === 'string' && mediaType.startsWith('text/plain');
    if (isPlainText) return { schema };

    const example = await this.writeExample(route, format, direction);
    return describeUnstructuredFormat(format, schema, example);
  }

  /** Writes a sample value with the converter that the route would use for the format. */
  private async writeExample(
    route: RouteDescription,
    { mediaType, type }: Format,
    direction: Direction,
    value?: unknown,
  ): Promise<Content | undefined> {
    const { defaultConverters } = this.options;
    const converters = [...(route.converters ?? []), ...(this.options.converters ?? [])];

    try {
      const codec = createCodec(type, { converters, defaultConverters, direction });
      const { content } = await codec.write(value ?? createSample(type), mediaType);
      return content;
    } catch {
      // The converter only reads, or needs a real request or value. An example is optional.
      return undefined;
    }
  }

  private describeMultipart(parts: readonly MultipartPart[]): Dictionary {
    const properties = Object.fromEntries(
      parts.map(({ name, type }) => [name, this.partSchemaOf(type)]),
    );
    const required = parts.filter((part) => part.required).map(({ name }) => name);
    return { 'multipart/form-data': { schema: { type: 'object', properties, required } } };
  }

  /** Bytes and structured data are sent as files. Any other part is a plain form field. */
  private partSchemaOf(type: BodyType): Dictionary {
    const fileSchema = { type: 'string', format: 'binary' };
    if (type.item?.kind === 'bytes') return { type: 'array', items: fileSchema };
    if (type.kind === 'bytes') return fileSchema;

    const schema = this.schemas.schemaOf(type, AS_ARGUMENT);
    const { kind } = type.item ?? type;
    const isStructured = kind === 'model' || kind === 'list' || kind === 'any';
    return isStructured ? { ...fileSchema, contentSchema: schema } : schema;
  }
}

/** With no tags of its own, a route of `BookController` is tagged `Book`. */
function tagsOf({ tags, controller }: RouteDescription): readonly string[] {
  if (tags.length > 0) return tags;
  return [controller.replace(/(?<=.)Controller$/, '') || 'default'];
}

function responsesOf(route: RouteDescription, content: Dictionary | undefined): Dictionary {
  const responses = problemResponsesOf(route);

  // A handler that declares no type has `Object` here, and may also return nothing.
  const mayBeEmpty = route.status === undefined && route.produces[0]?.type.is(Object);
  if (mayBeEmpty) responses[204] = { description: 'No Content' };

  const status = route.status ?? (content ? 200 : 204);
  responses[status] = withoutUndefined({ description: STATUS_CODES[status] ?? 'Success', content });
  return responses;
}

/** To OpenAPI, a format such as CSV is one string. `contentSchema` describes the data in it. */
function describeUnstructuredFormat(
  { mediaType, type }: Format,
  contentSchema: Dictionary | undefined,
  example: Content | undefined,
): Dictionary {
  // With a `contentMediaType`, Swagger UI would offer a file input in place of the example to edit.
  if (typeof example === 'string') {
    return { schema: withoutUndefined({ type: 'string', contentSchema }), example };
  }
  if (type.kind === 'bytes') return { schema: { type: 'string', format: 'binary' } };

  const schema = withoutUndefined({
    type: 'string',
    format: example ? 'binary' : undefined,
    contentMediaType: mediaType,
    contentSchema,
  });
  return { schema };
}
