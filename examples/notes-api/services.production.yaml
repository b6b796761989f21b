# yaml-language-server: $schema=../../schemas/wirefile.schema.json
services:
  db:
    description: A pool of connections to DATABASE_URL
    target: pg#Pool
    type: pg#Pool
    args:
      connectionString: ${env:DATABASE_URL}
      max: ${env.int:DATABASE_POOL_SIZE:-10}
      connectionTimeoutMillis: 5000
    calls:
      # Without a listener, an idle connection that drops would end the process.
      - method: 'on'
        args: [error, { $inline: { target: ./src/database.js#logLostConnection, args: ['@logger'] } }]
      # A pool connects on first use. Using it here puts connecting under the policy.
      - { method: query, args: [select 1] }
    health: { method: query, args: [select 1] }
    dispose: end
    policy:
      # 57P03 is PostgreSQL's "the database system is starting up".
      errors: [ECONNREFUSED, ECONNRESET, 57P03]
      retry: { attempts: 15, delay: 100ms, factor: 2, maxDelay: 2s }

  transaction:
    description: Begins with a request's first write
    scope: request
    # Dependents go first, so the mail is sent only after the commit.
    dependsOn: [outbox]
    calls: [begin]
    onSuccess: commit
    onFailure: rollback
    dispose: release
  noteRepository:
    bind: { writer: { $lazyAsync: transaction } }
