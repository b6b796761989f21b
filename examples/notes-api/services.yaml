# yaml-language-server: $schema=../../schemas/wirefile.schema.json
params:
  http:
    host: 127.0.0.1
    port: ${env.int:PORT:-3000}
  log:
    level: ${env:LOG_LEVEL:-info}
  mail:
    editor: editor@example.com

services:
  logger:
    target: pino
    args: { level: '${log.level}' }

  db:
    description: Embedded PostgreSQL, kept in memory
    target: '@electric-sql/pglite#PGlite.create'
    type: ./src/database.js#Database
    dispose: close

  repository:
    target: ./src/note-repository.js#NoteRepository
    args: ['@db']
    calls: [createTable]

  mailer:
    target: ./src/mailer.js#LogMailer
    type: ./src/mailer.js#Mailer
    args: ['@logger']

  # One of each for every request.

  requestId:
    provided: true
    type: string
    scope: request

  requestLogger:
    description: The logger, with the request's id on every line
    target: ./src/request-scope.js#createRequestLogger
    scope: request
    args: ['@logger', '@requestId']

  notes:
    target: ./src/note-service.js#NoteService
    scope: request
    args: ['@repository', '@mailer', '@requestLogger', '${mail.editor}']

  # HTTP

  app:
    target: fastify

  server:
    target: ./src/notes-server.js#NotesServer
    args:
      app: '@app'
      openScope: { $inline: { target: ./src/request-scope.js#requestScope, args: ['@container'] } }
      # The server outlives every request, so it asks for the current one's services when it needs them.
      notes: { $lazy: notes }
      log: { $lazy: requestLogger }
    # The table exists before the port opens.
    dependsOn: [repository]
    start: { method: listen, args: ['${http}'] }
    stop: close
