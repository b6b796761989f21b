import { Module } from 'node:module';
import { join } from 'node:path';

/** The part of Yarn's Plug'n'Play API that finds packages. An `issuer` that ends in "/" is a folder. */
export interface Pnp {
  resolveToUnqualified(request: string, issuer: string): string | null;
  resolveRequest(request: string, issuer: string, options: { conditions: Set<string> }): string | null;
}

/** The API for modules in `dir`, if Yarn keeps their packages, and there is no node_modules to look in. */
export function findPnp(dir: string): Pnp | undefined {
  if (process.versions.pnp === undefined) return undefined;
  const { findPnpApi } = Module as { findPnpApi?: (path: string) => Pnp | null };
  return findPnpApi?.(join(dir, '/')) ?? undefined;
}
