import type { Description } from './description';

/** What stands for a description and can be declared in its turn, as a `BodyType` can. */
export abstract class DescribedType {
  constructor(readonly description: Description) {}
}
