# yaml-language-server: $schema=../../schemas/wirefile.schema.json
defaults: { autowire: true }

autoload:
  - { from: ./src, recursive: true, scan: true }

services:
  cache:
    select: ${env:CACHE:-memory}
    cases:
      memory: { target: ./src/adapters/caches.js#MemoryCache }
      file:
        target: ./src/adapters/caches.js#FileCache
        bind: { folder: '${env:CACHE_DIR}' }

  # The rest are scanned classes. This is what their types cannot say.
  cachedProducts: { decorates: memoryProducts }
  tax: { bind: { taxRate: '${env.number:TAX_RATE:-0.2}' } }
  lowStockAlert: { bind: { buyer: buyer@example.com } }
  demo: { start: run }
