// Nest 12 is ESM, and this package CommonJS. Node can `require` the one from the other, but the
// compiler allows that only for types, so the values are loaded by hand.
/* eslint-disable @typescript-eslint/no-require-imports */
import type * as Common from '@nestjs/common' with { 'resolution-mode': 'import' };
import type * as Core from '@nestjs/core' with { 'resolution-mode': 'import' };
import { peerModules } from './peer-modules';

export type { Common, Core };

export const common = (peerModules.common ?? require('@nestjs/common')) as typeof Common;
export const core = (peerModules.core ?? require('@nestjs/core')) as typeof Core;
