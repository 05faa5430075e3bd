#!/usr/bin/env bash
# The container's entry point. At the first start it sets up the data folder, as the official Postgres image does.
#
#   DATA/.init        a server on a loopback port of its own runs the init scripts here; a leftover is thrown away
#   DATA/.init-done   the same folder, renamed once all has succeeded; its files then move up into DATA
#
# So at whatever moment the container stops, the next start finds a whole database or begins again.
set -Eeo pipefail

alluvium=(node "$(dirname "$(readlink -f "$0")")/../dist/server/cli.js")
init_scripts=${ALLUVIUM_INIT_SCRIPTS:-/docker-entrypoint-initdb.d}

say() { printf 'alluvium: %s\n' "$*" >&2; }
fail() { say "$@" && exit 1; }

# Sets the variable NAME from the file that NAME_FILE names, if it names one.
read_secret() {
  local name=$1 file=$1_FILE
  [[ -n ${!file} ]] || return 0
  [[ -z ${!name} ]] || fail "set either $name or $file, not both"
  [[ -r ${!file} ]] || fail "cannot read $file, ${!file}"
  export "$name=$(<"${!file}")"
  unset "$file"
}

# Init scripts that were written for the official image may call this.
docker_process_sql() {
  psql --no-psqlrc --no-password --set ON_ERROR_STOP=1 "$@"
}

create_user_and_database() {
  PGUSER=postgres PGPASSWORD=$ALLUVIUM_PASSWORD docker_process_sql --quiet --dbname postgres <<'SQL'
\getenv user POSTGRES_USER
\getenv password POSTGRES_PASSWORD
\getenv database POSTGRES_DB
select format('create role %I superuser login password %L', :'user', :'password') where :'user' <> 'postgres' \gexec
select format('create database %I owner %I', :'database', :'user') where :'database' <> 'postgres' \gexec
SQL
}

run_init_scripts() {
  local script
  for script in "$init_scripts"/*; do
    [[ -e $script || -L $script ]] || continue
    say "running $script"
    case $script in
      *.sh)
        # shellcheck source=/dev/null
        if [[ -x $script ]]; then "$script"; else source "$script"; fi
        ;;
      *.sql) docker_process_sql --file "$script" ;;
      *.sql.gz) gzip -dc "$script" | docker_process_sql ;;
      *.sql.xz) xz -dc "$script" | docker_process_sql ;;
      *.sql.zst) zstd -dc "$script" | docker_process_sql ;;
      *) say "ignored $script, which is neither .sh nor .sql" ;;
    esac
  done
}

abandon_init() {
  # shellcheck disable=SC2086
  kill $scripts_pid $server_pid 2>/dev/null || true
  wait "$server_pid" || true
  say 'the database was not set up, and the next start will begin again'
}

# Replaces the shell of a background job.
serve_privately() {
  unset ALLUVIUM_PASSWORD_FILE
  ALLUVIUM_PASSWORD=$1 exec "${alluvium[@]}" serve "${flags[@]}" \
    --data "$ALLUVIUM_DATA/.init" --host 127.0.0.1 --port 0 --http-port 0 --demo=false {lock}<&-
}

# The password of `postgres`. If POSTGRES_USER is another, nobody gets to know it.
postgres_password() {
  read_secret ALLUVIUM_PASSWORD
  if [[ $POSTGRES_USER == postgres ]]; then
    [[ -z $ALLUVIUM_PASSWORD || ${POSTGRES_PASSWORD:-$ALLUVIUM_PASSWORD} == "$ALLUVIUM_PASSWORD" ]] ||
      fail 'POSTGRES_PASSWORD and ALLUVIUM_PASSWORD differ'
    printf %s "${POSTGRES_PASSWORD:-$ALLUVIUM_PASSWORD}"
  elif [[ -n $POSTGRES_PASSWORD ]]; then
    printf %s "${ALLUVIUM_PASSWORD:-$(head -c 24 /dev/urandom | base64)}"
  fi
}

initialize() {
  local password line output name
  for name in POSTGRES_{PASSWORD,USER,DB}; do read_secret "$name"; done
  export POSTGRES_USER=${POSTGRES_USER:-postgres}
  export POSTGRES_DB=${POSTGRES_DB:-$POSTGRES_USER}
  [[ $POSTGRES_HOST_AUTH_METHOD != trust ]] || fail 'POSTGRES_HOST_AUTH_METHOD=trust is not supported: set a password'
  password=$(postgres_password)
  [[ -n $password ]] || fail 'a new database needs a password: set POSTGRES_PASSWORD or POSTGRES_PASSWORD_FILE'
  [[ ! -e $init_scripts ]] || ls "$init_scripts" >/dev/null

  rm -rf "$ALLUVIUM_DATA/.init"
  exec {output}< <(serve_privately "$password")
  server_pid=$!
  trap abandon_init EXIT
  until [[ $line =~ psql\ .*-p\ ([0-9]+) ]]; do read -r -u "$output" line; done

  # In the background, since the shell heeds no signal while it waits for a command in the foreground.
  (
    export POSTGRES_PASSWORD=${POSTGRES_PASSWORD:-$password}
    export PGHOST=127.0.0.1 PGPORT=${BASH_REMATCH[1]} PGDATABASE=$POSTGRES_DB
    export PGUSER=$POSTGRES_USER PGPASSWORD=$POSTGRES_PASSWORD
    readonly all_scripts_ran=$ALLUVIUM_DATA/.init/all-scripts-ran
    ALLUVIUM_PASSWORD=$password create_user_and_database
    run_init_scripts
    : >"$all_scripts_ran"
  ) {lock}<&- &
  scripts_pid=$!
  wait "$scripts_pid"
  scripts_pid=
  # A sourced script that calls `exit 0` has skipped those after it.
  rm "$ALLUVIUM_DATA/.init/all-scripts-ran" 2>/dev/null || fail 'an init script ended the set-up early'
  kill "$server_pid"
  wait "$server_pid"
  exec {output}<&-
  trap - EXIT
  mv "$ALLUVIUM_DATA/.init" "$ALLUVIUM_DATA/.init-done"
  sync "$ALLUVIUM_DATA"
}

prepare_folder() {
  (umask 077 && mkdir -p "$ALLUVIUM_DATA") || fail "the volume must be writable by user $(id -u)"
  exec {lock}<"$ALLUVIUM_DATA"
  flock --nonblock "$lock" || fail "another container is setting up $ALLUVIUM_DATA"
  # Any other file is left to the server to judge, so that a damaged folder is never taken for a new one.
  [[ -n $(find "$ALLUVIUM_DATA/" -mindepth 1 -maxdepth 1 ! -name .init ! -name lost+found) ]] || initialize
  if [[ -d $ALLUVIUM_DATA/.init-done ]]; then
    find "$ALLUVIUM_DATA/.init-done" -mindepth 1 -maxdepth 1 -exec mv --target-directory "$ALLUVIUM_DATA" {} +
    rmdir "$ALLUVIUM_DATA/.init-done"
    sync "$ALLUVIUM_DATA"
    say 'the database is set up'
  fi
  exec {lock}<&-
}

[[ $1 != alluvium ]] || shift
[[ $# -gt 0 && $1 != -* ]] || set -- serve "$@"
if [[ $1 != serve ]]; then
  type -P "$1" >/dev/null || set -- "${alluvium[@]}" "$@"
  exec "$@"
fi

# The two flags that the set-up has to know become their variables.
flags=()
while shift && (($# > 0)); do
  case $1 in
    --help | -h | --version) exec "${alluvium[@]}" serve "$1" ;;
    --data=*) ALLUVIUM_DATA=${1#*=} ;;
    --data) ALLUVIUM_DATA=${2:?--data needs a value} && shift ;;
    --password-file=*) export ALLUVIUM_PASSWORD_FILE=${1#*=} ;;
    --password-file) export ALLUVIUM_PASSWORD_FILE=${2:?--password-file needs a value} && shift ;;
    *) flags+=("$1") ;;
  esac
done
ALLUVIUM_DATA=$(realpath --canonicalize-missing "${ALLUVIUM_DATA:-data}")
export ALLUVIUM_DATA

trap 'exit 143' TERM
trap 'exit 130' INT
prepare_folder
unset POSTGRES_PASSWORD
exec "${alluvium[@]}" serve "${flags[@]}"
