// The part of core that users get. Converters are built on this alone.
export type {
  Content,
  InputMessage,
  MessageConverter,
  OutputMessage,
  OutputRequest,
  TextOptions,
} from './conversion/converter';
export type { Limits } from './limits';
export { HttpError, type Fault } from './problems/http-error';
export { LimitError } from './problems/limit-error';
export { ReadError } from './problems/read-error';
export { TextDialect } from './text/text-dialect';
export type { BindOptions, BodyField, BodyType, Constraints, Direction } from './types/body-type';
export { Field, ListOf, Model, type FieldOptions } from './types/model-decorators';
export { bodyTypeOf } from './types/resolve';
export { shapedAs, type Shape, type ShapedType } from './types/shaped-as';
export { streamOf, type TypeRef, type ValueOf, type WritableAs } from './types/type-ref';
