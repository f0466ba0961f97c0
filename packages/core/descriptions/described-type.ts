import type { Description } from './description';

/**
 * The base class of conneg's `BodyType`s. An app may use one as a type, as in `[bodyType]`. By this
 * class, `resolution/` recognizes it without importing the later folder that implements it.
 */
export abstract class DescribedType {
  constructor(readonly description: Description) {}
}
