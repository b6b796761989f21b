import { createHash } from 'node:crypto';
import { body, script, style } from './page-assets.js';
import type { PageData } from './service-graph.js';

/**
 * One page that loads nothing else. The config's text enters it only as JSON, which the script shows as text
 * nodes, and the page's policy lets no other script or style run.
 */
export function toHtml(page: PageData): string {
  // With no "<" in it, the data cannot end its element or open a comment.
  const data = JSON.stringify(page).replaceAll('<', '\\u003c');
  const policy = `default-src 'none'; script-src ${hashSource(script)}; style-src ${hashSource(style)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Services</title>
<style>${style}</style>
</head>
<body>
${body}<script id="data" type="application/json">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
