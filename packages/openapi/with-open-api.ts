import {
  Controller,
  Field,
  GetMapping,
  PathVariable,
  RequestContext,
  ResponseEntity,
  type Extension,
  type MessageConverter,
  type RouterOptions,
} from 'conneg';
import { PermitAll, Secured, type SecuredOptions } from 'conneg/security';
import { openApiDocument, type OpenApiInfo } from './document';
import { assetOf, page, type OAuthClient } from './swagger-ui';

class Asset {
  @Field(Uint8Array) bytes!: Uint8Array;
}

/** These routes bring their own converter, so that they work whichever ones the app has dropped or replaced. */
const AS_IS: MessageConverter<Asset> = {
  mediaTypes: ['*/*'],
  supports: (type) => type.is(Asset),
  write: ({ bytes }) => bytes,
};

/** What `withOpenApi` takes as its third argument. */
export interface OpenApiOptions {
  /** The document's path. Default `/openapi.json`. */
  readonly document?: string;
  /** Swagger UI's path. Default `/docs`; `false` leaves it out. */
  readonly ui?: string | false;
  /** Changes the document before it is served, in place or by giving another. */
  readonly transform?: (document: Document) => Document | void | PromiseLike<Document | void>;
  /** Under `withSecurity` these routes are open to all, unless this says who may see them. */
  readonly secured?: boolean | SecuredOptions;
  /** The public client with which Swagger UI signs in at an OAuth or OpenID provider. */
  readonly oauth?: OAuthClient;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a transform may reach anywhere into it
type Document = Record<string, any>;

/**
 * The same options, with routes for the OpenAPI document and for Swagger UI.
 *
 * @example createApp(withOpenApi({ controllers }, { title: 'Bookcase', version: '1.0.0' }))
 */
export function withOpenApi<Options extends RouterOptions>(
  options: Options,
  info: OpenApiInfo,
  settings: OpenApiOptions = {},
): Options {
  const {
    document: documentPath = '/openapi.json',
    ui = '/docs',
    transform,
    secured = false,
    oauth,
  } = settings;
  const access = secured ? Secured(secured === true ? {} : secured) : PermitAll();
  // Those that wrap these options later, as `withSecurity` may, describe the routes too.
  let { extensions } = options;
  const extension: Extension = {
    name: 'withOpenApi',
    start: (host) => void ({ extensions } = host),
  };
  let document: Promise<Document> | undefined;
  const describe = async (): Promise<Document> => {
    const made = JSON.parse(
      JSON.stringify(await openApiDocument({ ...options, extensions }, info)),
    ) as Document;
    return (await transform?.(made)) ?? made;
  };

  @access
  @Controller(documentPath)
  class OpenApiDocument {
    @GetMapping()
    @RequestContext()
    async get({ baseUrl }: RequestContext): Promise<ResponseEntity<Asset>> {
      const { servers = [{ url: baseUrl }], ...described } = await (document ??= describe());
      return asIs(
        JSON.stringify({ ...described, servers: servers as unknown }),
        'application/json',
      );
    }
  }

  @access
  @Controller(ui || '')
  class SwaggerUi {
    @GetMapping()
    @RequestContext()
    page({ baseUrl }: RequestContext): ResponseEntity<Asset> {
      const url = (path: string): string =>
        `${baseUrl}/${path.split('/').filter(Boolean).join('/')}`;
      return asIs(page(info.title, url(documentPath), url(ui || ''), oauth), 'text/html');
    }

    @GetMapping('/{file}')
    @PathVariable('file')
    async asset(file: string): Promise<ResponseEntity<Asset>> {
      const { content, mediaType } = await assetOf(file);
      return asIs(content, mediaType);
    }
  }

  return {
    ...options,
    converters: [AS_IS, ...(options.converters ?? [])],
    controllers: [...options.controllers, new OpenApiDocument(), ...(ui ? [new SwaggerUi()] : [])],
    extensions: [...(options.extensions ?? []), extension],
  };
}

function asIs(content: string | Uint8Array, mediaType: string): ResponseEntity<Asset> {
  return ResponseEntity.ok(Object.assign(new Asset(), { bytes: Buffer.from(content) })).contentType(
    `${mediaType}; charset=utf-8`,
  );
}
