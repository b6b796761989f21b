#!/usr/bin/env bash
# Installs the editor that the language server is tested in, and builds the VS Code extension.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v nvim >/dev/null; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends neovim >/dev/null
fi
nvim --version | sed -n 1p

npm run vsix --prefix editors/vscode
test -s editors/vscode/wirefile.vsix
