import { noting, type Note, type Noted } from 'conneg';
import { checkOptions } from '#internal';
import { EXTENSION, PRINCIPAL_SOURCES } from './principal';

/** What `@Secured` takes. */
export interface SecuredOptions {
  /** Any one of them will do. */
  readonly roles?: readonly string[];
  /** All of them are needed. */
  readonly scopes?: readonly string[];
}

const ACCESS: Note<SecuredOptions | 'all'> = {
  name: 'Secured or @PermitAll',
  needs: (access) => (access === 'all' ? undefined : EXTENSION),
};

/**
 * Lets in only a principal with one of these roles, and all of these scopes. The nearest decorator counts.
 *
 * @example @Secured({ roles: ['admin'] })
 */
export function Secured(options: SecuredOptions = {}): ReturnType<typeof noting> {
  if (arguments.length > 1 || typeof options === 'function')
    throw new TypeError('@Secured needs parentheses: write @Secured().');
  checkOptions('@Secured', options, ['roles', 'scopes']);
  for (const [key, names] of Object.entries(options)) {
    // Also where it is undefined, as a constant from a circular import is.
    if (
      !Array.isArray(names) ||
      names.some((name) => typeof name !== 'string') ||
      (key === 'roles' && names.length === 0)
    )
      throw new TypeError(`@Secured takes ${key} as a list of names, such as ['admin'].`);
  }
  return noting(ACCESS, options);
}

/** Opens a class or a method to strangers. Credentials that are sent must still be good. */
export function PermitAll(): ReturnType<typeof noting> {
  if (arguments.length > 0)
    throw new TypeError('@PermitAll needs parentheses: write @PermitAll().');
  return noting(ACCESS, 'all');
}

/** What a principal must have there. Undefined where none is needed. */
export function demandsOf(target: Noted): SecuredOptions | undefined {
  const access = target.noteOf(ACCESS) ?? {};
  if (access !== 'all') return access;
  return target.sources.includes(PRINCIPAL_SOURCES.required) ? {} : undefined;
}
