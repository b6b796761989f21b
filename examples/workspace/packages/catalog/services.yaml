# yaml-language-server: $schema=../../node_modules/wirefile/schemas/wirefile.schema.json
module: catalog
imports: ['@acme/platform/services.yaml']
exports: [products]

autoload:
  - { from: ./src, scan: true }

services:
  productsTable: { tags: [migration] }
