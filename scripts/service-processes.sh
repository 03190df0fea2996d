# Sourced by start-all.sh and stop-all.sh: their settings, and the records of the processes that they manage.

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
command_name=$(basename "$0")

fail() {
  echo "$command_name: $*" >&2
  exit 2
}

# Handles --help, whose first lines are $1, and --version. The scripts take no other arguments.
read_arguments() {
  local summary=$1
  shift
  case ${1-} in
    "") return ;;
    -h | --help)
      printf 'Usage: %s\n\n%s\n\nExample:\n  DATA_PATH=parts LOG_PATH=logs %s\n\n' "$command_name" "$summary" "$command_name"
      cat "$scripts/pullstar-env.sh"
      ;;
    -V | --version) echo "$command_name $(sed -n 's/^  "version": "\(.*\)",$/\1/p' "$scripts/../package.json")" ;;
    *) fail "unexpected argument $1; settings go in the environment, see --help" ;;
  esac
  exit 0
}

# The environment wins over conf/pullstar-env.sh, and that over the defaults.
read_settings() {
  local names=(NUM_SHARDS DATA_PATH DATA_STRUCTURE EXECUTOR_TYPE SHARD_PORT AGGREGATOR_PORT LOG_PATH)
  local file name chosen=()
  for file in conf/pullstar-env.sh "$scripts/pullstar-env.sh"; do
    for name in "${names[@]}"; do
      if [ -n "${!name-}" ]; then chosen+=("$name=${!name}"); fi
    done
    if [ -f "$file" ]; then source "$file"; fi
    # A file with CR LF line ends leaves a CR on each value.
    for name in "${names[@]}"; do printf -v "$name" %s "${!name%$'\r'}"; done
    if [ ${#chosen[@]} -gt 0 ]; then export "${chosen[@]}"; fi
  done
}

# When the process with this id started; nothing if there is none. Ids are reused, so a record holds both.
birth_of() {
  if [ -d /proc/self ]; then
    sed 's/.*) //' "/proc/$1/stat" 2>/dev/null | awk '$1 != "Z" { print $20 }'
  else
    ps -p "$1" -o lstart= 2>/dev/null
  fi
}

record() {
  printf '%s\n%s\n' "$2" "$(birth_of "$2")" >"$LOG_PATH/$1.pid"
}

# Whether the process of the record $1 still runs. Sets pid.
is_running() {
  local birth
  [ -f "$1" ] && { read -r pid && IFS= read -r birth; } <"$1" && [ -n "$birth" ] && [ "$(birth_of "$pid")" = "$birth" ]
}

# Stops the recorded processes, the aggregator first so that its queries can finish. Sets stopped to their number.
stop_recorded() {
  local file tenths
  stopped=0
  for file in "$LOG_PATH"/aggregator.pid "$LOG_PATH"/shard_*.pid; do
    if is_running "$file"; then
      kill -TERM "$pid" || fail "cannot stop process $pid; run this as the user who started it"
      for ((tenths = 0; tenths < 100; tenths++)); do
        is_running "$file" || break
        sleep 0.1
      done
      if is_running "$file"; then kill -KILL "$pid"; fi
      stopped=$((stopped + 1))
    fi
    rm -f "$file"
  done
}
