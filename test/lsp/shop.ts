/** An app with an id and a param in every position that can hold one. */
export const SHOP = {
  'src/base.js': `
    export class Resource {
      close() {}
    }
  `,
  'src/db.js': `
    import { Resource } from './base.js';
    export class Db extends Resource {
      constructor(url, retries = 3) { super(); this.args = [url, retries]; }
      static open(url) { return new Db(url); }
      connect(timeout) {}
      table(name) { return { name }; }
    }
    export class Wrapper {
      constructor(inner, ...rest) { this.args = [inner, ...rest]; }
    }
  `,
  'src/index.js': "export * from './db.js';",
  'services.yaml': `
    imports:
      - { path: ./mail/mail.yaml, as: mail, environments: true }
      - ./more.json
    params:
      db: { url: local } # where db is
      isOn: true
      store: memory
    x-shared: &shared ['@db']
    defaults:
      policy: { retry: { attempts: 1 } }
    services:
      # db comes first
      db:
        target: ./src/index.js#Db
        description: Holds *all* the data
        args: ['\${db.url}']
        calls: [{ method: connect, args: [5] }]
        dispose: close
        tags: [stores]
      base: { abstract: true, target: ./src/db.js#Wrapper, args: ["@db"] }
      child: { extends: base, dependsOn: [db] }
      alias:   '@db'
      table: { target: '@db#table', args: [users] }
      anchored: { value: *shared }
      mixed:
        value:
          - '@?db'
          - '@db#args'
          - { $lazy: db }
          - { $tagged: stores }
          - '@@db'
          - { $literal: '@db' }
          - \${services.db.args[0]}
          - at \${env:UNSET:-\${db.url}} or $\${db.url}
          - { $inline: { target: ./src/db.js#Wrapper, args: ['@db'] } }
      metrics: { when: '\${isOn}', value: 1 }
      cache:
        select: \${store}
        cases:
          memory: { target: ./src/db.js#Wrapper, args: ['@db'] }
          shared: '@db'
      guarded: { target: ./src/db.js#Db.open, args: [x], policy: { fallback: '@db' } }
  `,
  'services.test.yaml': "params: { db.url: test }\r\nservices:\r\n  db: { args: ['😀', '${db.url}'] }\r\n",
  'more.json':
    '{\n  "services": {\n    "fromJson": { "value": ["@db", "@mail.sender", "${mail.from}"] }\n  }\n}\n',
  'mail/mail.yaml': `
    params: { from: me }
    services:
      sender: { target: ../src/db.js#Wrapper, args: ['@db', '\${from}'] }
      queue: { value: '@sender' }
      base: { extends: base }
  `,
  'mail/mail.staging.yaml': "services:\n  sender: { args: ['@db', staging] }\n",
};

export const ENVIRONMENTS = [undefined, 'test', 'staging'];
