export { openApiDocument, type OpenApiInfo } from './document';
export { withOpenApi, type OpenApiOptions } from './with-open-api';
