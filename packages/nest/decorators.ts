import type { HttpError, Limits, TypeRef, ValueOf, WritableAs } from 'conneg/client';
import type { MethodDecoratorFor, ParameterDecoratorFor, ResponseEntity, Returns } from '#http';
import { checkOptions, isObject } from '#internal';
import { requireCall } from './calls';
import { common, type Common } from './peers';
import { updateDeclaration } from './route-declarations';

interface PartOptions {
  /** With `false`, the argument is `undefined` when the request lacks it. Default `true`. */
  readonly required?: boolean;
  /** The route's limits, in place of the module's. */
  readonly limits?: Partial<Limits>;
}

interface BodyOptions extends PartOptions {
  /** The media types to read, if not all that the converters read by default. */
  readonly consumes?: string | readonly string[];
}

/** What a handler gets for the type `R` and the options `O`. */
type Given<R, O> =
  | ValueOf<R>
  | (O extends { required: infer Required } ? (false extends Required ? undefined : never) : never);

/** Nest runs this with its pipes: after the guards, and inside the interceptors. */
const BodyParameter = common.createParamDecorator(
  async (index: number, context: Common.ExecutionContext) => {
    const bodyArguments = await requireCall(context).readBody();
    return bodyArguments[index];
  },
);

/** Without the module, Nest would send the result as its own JSON, write-only fields and all. */
const MODULE_CHECK: Common.NestInterceptor = {
  intercept(context, next) {
    requireCall(context);
    return next.handle();
  },
};

/**
 * Binds the request's body, which is read by the converter for its Content-Type, and validated.
 *
 * @example @Post() add(@RequestBody([Product]) products: Product[]) { … }
 * @see `docs/frameworks.md`
 */
export function RequestBody<const R extends TypeRef, const O extends BodyOptions = object>(
  type: R,
  options?: O,
): ParameterDecoratorFor<Given<R, O>> {
  checkOptions<BodyOptions>('RequestBody', options ?? {}, ['required', 'limits', 'consumes']);
  return bindParameter('RequestBody', { type }, options);
}

/**
 * Binds a part of an upload, which is read and validated as a body is.
 *
 * @example @Post() upload(@RequestPart('file', importOf(Product)) rows: Import<Product>) { … }
 * @see `docs/frameworks.md`
 */
export function RequestPart<const R extends TypeRef, const O extends PartOptions = object>(
  name: string,
  type: R,
  options?: O,
): ParameterDecoratorFor<Given<R, O>> {
  checkOptions<PartOptions>('RequestPart', options ?? {}, ['required', 'limits']);
  return bindParameter('RequestPart', { type, name }, options);
}

/**
 * Sends what a method returns, as this type, in the negotiated format. A list may be returned as an
 * `AsyncIterable`, which is streamed.
 *
 * @param options.produces The media types to write, the default first.
 * @example @Get() @ResponseBody([Product]) all(): Product[] { … }
 * @see `docs/frameworks.md`
 */
export function ResponseBody<const R extends TypeRef>(
  type: R,
  options: { readonly produces?: string | readonly string[] } = {},
): MethodDecoratorFor<
  Returns<Observed<WritableAs<R> | ResponseEntity<WritableAs<R>> | HttpError>>
> {
  checkOptions('ResponseBody', options, ['produces']);
  if (type === undefined) {
    throw new TypeError('@ResponseBody needs a type. For any value, that is Object.');
  }

  return (target: object, key: unknown, descriptor?: PropertyDescriptor): void => {
    if (typeof key !== 'string' || !descriptor) throw misplaced('ResponseBody', 'a method');

    const response = { sendsBody: true, responseType: type, produces: options.produces };
    updateDeclaration(target, key, (declaration) => ({ ...declaration, ...response }));
    common.UseInterceptors(MODULE_CHECK)(target, key, descriptor);
  };
}

/** A value, or an `Observable` whose last value that is. */
type Observed<T> = T | { forEach(next: (value: T) => void): Promise<void>; subscribe: unknown };

function bindParameter(
  decoratorName: string,
  argument: { readonly type: TypeRef; readonly name?: string },
  { required, limits, consumes }: BodyOptions = {},
): (target: object, key: string, index: number) => void {
  return (target, key, index) => {
    if (isObject(key) || typeof index !== 'number') throw misplaced(decoratorName, 'a parameter');

    updateDeclaration(target, key, (declaration) => ({
      ...declaration,
      bodyArguments: [{ ...argument, index, required }, ...declaration.bodyArguments],
      consumes,
      limits: { ...declaration.limits, ...limits },
    }));
    BodyParameter(index)(target, key, index);
  };
}

function misplaced(decoratorName: string, place: string): TypeError {
  return new TypeError(
    `conneg/nest's @${decoratorName} goes on ${place}, and needs experimentalDecorators, as Nest does.`,
  );
}
