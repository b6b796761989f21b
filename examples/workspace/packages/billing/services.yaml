# yaml-language-server: $schema=../../node_modules/wirefile/schemas/wirefile.schema.json
module: billing
imports: ['@acme/platform/services.yaml', '@acme/catalog/services.yaml']
exports: [invoices]

autoload:
  - { from: ./src, scan: true }
defaults:
  bind:
    # Each service gets a logger that has the service's id on every line.
    logger: { $inline: { target: '@platform.logger#child', args: [{ service: '${self:id}' }] } }

services:
  # Both use the tenant's database, so each tenant has its own.
  invoices: { scope: tenant }
  repository: { scope: tenant }

  payments: { bind: { key: '${env:PAYMENT_KEY}' } }
  invoicesTable: { tags: [migration] }
