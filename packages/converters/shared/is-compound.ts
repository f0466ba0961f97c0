import type { BodyType } from '#core/public';

/** Whether a type's values have parts, and so are no single piece of text. */
export function isCompound({ kind }: BodyType): boolean {
  return kind === 'list' || kind === 'model' || kind === 'any';
}
