# yaml-language-server: $schema=../../node_modules/wirefile/schemas/wirefile.schema.json
module: platform
exports: [logger, db, tenantId, tenantDb, migrator]

params:
  dataDir: ${env:DATA_DIR:-data}

scopes:
  # Requests with the same tenantId share one tenantDb. It closes when it is idle, or to make room for another.
  tenant: { key: tenantId, max: 10, idle: 10m }

autoload:
  - { from: ./src, scan: true, excludes: [not-found] }
defaults:
  autowire: true

services:
  logger:
    target: pino
    args: { level: '${env:LOG_LEVEL:-info}' }

  databaseFolder: { bind: { path: '${dataDir}' } }
  db:
    description: The one database that all packages and tenants share
    target: '@databaseFolder#open'
    args: [shared]
    type: ./src/database.js#SharedDatabase
    health: { method: query, args: [select 1] }
    dispose: close

  tenantId: { provided: true, type: string, scope: request }
  tenantDb:
    description: The database of the current request's tenant
    target: '@tenants#openDatabase'
    args: ['@tenantId']
    type: ./src/database.js#TenantDatabase
    scope: tenant
    dispose: close

  tenantsTable: { tags: [migration] }
  # A tag lets each package contribute its migrations, and still keep them private.
  migrator: { bind: { migrations: { $tagged: migration } } }
