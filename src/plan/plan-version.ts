import type { ServiceDefinition, Value } from './plan.js';
import { isScalar, type Template } from './value.js';

const NEW_KEYS = [
  'onSuccess',
  'onFailure',
  'outsideScope',
  'when',
  'caseOf',
  'isScanned',
  'unwired',
] as const;

/** Whether a release that reads only version 1 would misread this service, its values aside. */
export function serviceNeedsVersion2(definition: ServiceDefinition): boolean {
  return NEW_KEYS.some((key) => definition[key] !== undefined);
}

/** The same for a directive, or for text with its `${…}`. */
export function leafNeedsVersion2(leaf: Value): boolean {
  if (isScalar(leaf) || Array.isArray(leaf)) return false;
  const inTemplate = (parts: Template = []): boolean => parts.some(leafNeedsVersion2);
  switch (leaf.kind) {
    case 'lazy':
    case 'lazyAsync':
    case 'taggedMap':
      return leaf.as !== undefined;
    case 'env':
      return leaf.optional === true || inTemplate(leaf.fallback);
    case 'text':
      return inTemplate(leaf.parts);
    case 'file':
    case 'path':
      return inTemplate(leaf.path);
    case 'resolver':
      return inTemplate(leaf.key);
    default:
      return false;
  }
}
