import { domainToASCII } from 'node:url';
import { fullFormats } from 'ajv-formats/dist/formats.js';

/** A format that takes any script, checked as the ASCII format that `toAscii` maps it to. */
function international(
  name: keyof typeof fullFormats,
  toAscii: (text: string) => string,
): (text: string) => boolean {
  const format = fullFormats[name] as RegExp | ((text: string) => boolean);
  return (text) => (format instanceof RegExp ? format.test(toAscii(text)) : format(toAscii(text)));
}

const NOT_ASCII = /[^\0-\x9f]/gu;
const escaped = (text: string): string => text.replace(NOT_ASCII, '%80');
// The conversion also decodes "%41" and stops at "/", so what is ASCII must be right as it stands.
const punycode = (host: string): string => (/^([\w.-]|[^\0-\x9f])+$/u.test(host) ? domainToASCII(host) : '');

/** The formats of ajv-formats, and those of the standard that it lacks. */
export const FORMATS = {
  ...fullFormats,
  iri: international('uri', escaped),
  'iri-reference': international('uri-reference', escaped),
  'idn-hostname': international('hostname', punycode),
  'idn-email': international('email', (text) => {
    const at = text.lastIndexOf('@') + 1;
    return text.slice(0, at).replace(NOT_ASCII, 'a') + punycode(text.slice(at));
  }),
};
