import type { Request } from 'express';
import type { RoutePath } from './route-path';

/** A host app with stricter routing has stricter guards, which `/ADMIN` or `/admin/` must not slip past. */
export function hostAgrees(request: Request, path: RoutePath): boolean {
  const settings = (request.app as Request['app'] | undefined)?.settings as Record<string, unknown> | undefined;
  if (settings?.['case sensitive routing'] && !path.matches(request.path, true)) return false;
  if (!settings?.['strict routing']) return true;
  return !/.\/$/.test(request.baseUrl === '' ? request.path : (request.originalUrl.split('?', 1)[0] ?? ''));
}
