# Source this. It starts a PostgreSQL server of its own, installing Debian's if need be, and exports TEST_DATABASE_URL.
# The server listens only on a socket in a private folder. It stops, and the folder goes, when this shell ends.

start_postgres() {
  local as_root='' as_owner='' bin dir
  if [ "$(id -u)" = 0 ]; then
    # PostgreSQL refuses to run as root.
    as_owner='runuser -u postgres --'
  else
    as_root=sudo
  fi
  if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
    $as_root apt-get update -qq || return
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends postgresql >/dev/null || return
  fi
  bin=$(dirname "$(compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -n 1)")

  # Not TMPDIR, which the server's user may be unable to reach.
  dir=$(mktemp -d /tmp/wirefile-postgres.XXXXXX) || return
  [ -z "$as_owner" ] || chown postgres "$dir" || return
  # A watcher, and not a trap, which would replace the caller's or be replaced by it.
  (
    cd / && setsid -f sh -c "tail --pid=$$ -f /dev/null; $as_owner $bin/pg_ctl -D $dir/data -m immediate stop; rm -rf $dir"
  ) </dev/null >/dev/null 2>&1
  (
    cd "$dir" &&
      $as_owner "$bin/initdb" -D data -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null &&
      $as_owner "$bin/pg_ctl" -D "$dir/data" -l log -s -w -o "-k $dir -p 5432 -c listen_addresses= -c fsync=off" start
  ) </dev/null || return
  export TEST_DATABASE_URL="postgres://postgres@localhost:5432/postgres?host=$dir"
}

start_postgres
