// @slow: it drives an editor.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { binary, runCli } from '../support/cli.js';
import { launch } from '../support/process.js';
import { project, repository } from '../support/project.js';
import { CLASSES } from './editor.js';

const hasNeovim = spawnSync('nvim', ['--version']).status === 0;

const SESSION = `
  local function await(what, test)
    assert(vim.wait(40000, test, 20), 'Neovim never saw ' .. what)
  end
  local function report(line) io.stdout:write(line .. '\\n') end
  local function problems() return vim.diagnostic.get(vim.fn.bufnr('services.yaml')) end

  local ok, failure = pcall(function()
    vim.cmd('edit services.yaml')
    await('a diagnostic', function() return #problems() > 0 end)
    local problem = problems()[1]
    report(problem.code .. ' ' .. vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col))

    vim.fn.search('dbb')
    vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
    vim.lsp.buf.code_action()
    await('the fix', function() return #problems() == 0 end)

    vim.fn.search('@db', 'e')
    vim.lsp.buf.rename('store')
    await('the rename', function() return vim.fn.search('@store', 'n') > 0 end)
    vim.cmd('silent wall')

    vim.fn.search('#Users', 'e')
    vim.lsp.buf.definition()
    await('the class', function() return vim.fn.expand('%:t') == 'app.js' end)
    report(vim.fn.getline('.'):sub(vim.fn.col('.')))

    vim.cmd('s/Users/People/')
    await('the unsaved source', function() return #problems() > 0 end)
    report(problems()[1].code)
  end)
  if not ok then io.stderr:write(tostring(failure)) end
  vim.cmd(ok and 'qall!' or 'cquit')
`;

it("works in Neovim, with the manual's set-up", async ({ skip }) => {
  skip(!hasNeovim, 'Neovim is not installed');
  const manual = readFileSync(join(repository, 'docs/reference/editor.md'), 'utf8');
  const { dir, path, config } = project({
    'init.lua': /^```lua\n([^]*?)^```/m.exec(manual)[1],
    'session.lua': SESSION,
    'app.js': CLASSES,
    'db.yaml': 'services:\n  db: { target: ./app.js#Db } # shared\n',
    'services.yaml':
      "imports: [./db.yaml]\nservices:\n  users: { target: ./app.js#Users, args: [😀, '@dbb'] }\n",
  });
  mkdirSync(path('node_modules/.bin'), { recursive: true });
  symlinkSync(binary, path('node_modules/.bin/wirefile'));
  const env = Object.fromEntries(
    ['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, path('home')]),
  );
  const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-c', 'luafile session.lua'];
  const { child, exited } = launch('nvim', args, { cwd: dir, env });
  child.stdin.end();
  const { status, stdout, stderr } = await exited;
  expect(status, stderr).toBe(0);
  expect(stdout).toBe("unknown-service '@dbb'\nUsers {\nunknown-target\n");
  expect(readFileSync(config, 'utf8')).toContain("args: [😀, '@store'] }");
  expect(readFileSync(path('db.yaml'), 'utf8')).toBe(
    'services:\n  store: { target: ./app.js#Db } # shared\n',
  );
  expect(await runCli(dir, ['check'])).toMatchObject({ status: 0 });
});
