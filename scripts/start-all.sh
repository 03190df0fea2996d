#!/usr/bin/env bash
# Starts one rxshard for each part and an rxaggregator over them, and returns once queries can be answered.
[ -n "${BASH_VERSION-}" ] || exec bash "$0" "$@"
source "$(dirname "$(readlink -f "$0" 2>/dev/null || echo "$0")")/service-processes.sh" || exit 2
read_arguments "Serves DATA_PATH/data_0, data_1, ... with one shard each and an aggregator. Missing indexes are built." "$@"
read_settings

has_part() {
  local path
  for path in "$DATA_PATH/data_$1" "$DATA_PATH/data_$1".*; do [ -e "$path" ] && return; done
}

# Runs the command $2 in the background under the name $1, and waits for the line that says it is ready.
start() {
  local name=$1 program=$2 log="$LOG_PATH/$1.log"
  shift 2
  : >"$log" || fail "cannot write $log; set LOG_PATH to another folder"
  nohup node "$scripts/../dist/bin/$program.cjs" "$@" >>"$log" 2>&1 </dev/null &
  record "$name" $!
  until grep '^listening on ' "$log"; do
    is_running "$LOG_PATH/$name.pid" || fail "$name did not start: $(tail -n 1 "$log")"
    sleep 0.05
  done
  # Its warnings, such as that of an index that is older than its part.
  grep -v -e '^listening on ' -e '^rxshard: indexing ' "$log" >&2 || true
}

[ -f "$scripts/../dist/bin/rxshard.cjs" ] || fail "Pullstar is not built; run npm install in $(dirname "$scripts")"
parts=0
while has_part "$parts"; do parts=$((parts + 1)); done
NUM_SHARDS=${NUM_SHARDS:-$((parts > 0 ? parts : 1))}
for name in NUM_SHARDS SHARD_PORT AGGREGATOR_PORT; do
  [[ ${!name} =~ ^[1-9][0-9]{0,4}$ ]] || fail "$name must be a whole number from 1 to 65535, not ${!name}"
done
if ((parts < NUM_SHARDS)); then
  fail "there is no $DATA_PATH/data_$parts; set DATA_PATH, or make the parts: pullstar split -n $NUM_SHARDS FILE $DATA_PATH"
elif ((parts > NUM_SHARDS)); then
  echo "$command_name: NUM_SHARDS is $NUM_SHARDS, so only that many of the $parts parts in $DATA_PATH are served" >&2
fi

mkdir -p "$LOG_PATH" 2>/dev/null || fail "cannot create $LOG_PATH; set LOG_PATH to another folder"
for file in "$LOG_PATH"/aggregator.pid "$LOG_PATH"/shard_*.pid; do
  if is_running "$file"; then fail "the service is already running ($file); run stop-all.sh first"; fi
done

# A start that fails, or is interrupted, leaves nothing running.
trap stop_recorded EXIT
# One after the other, since a build takes every core and much memory.
for ((shard = 0; shard < NUM_SHARDS; shard++)); do
  start "shard_$shard" rxshard -p $((SHARD_PORT + shard)) -d "$DATA_STRUCTURE" -e "$EXECUTOR_TYPE" -- "$DATA_PATH/data_$shard"
done
start aggregator rxaggregator -p "$AGGREGATOR_PORT" -n "$NUM_SHARDS" --shard-port "$SHARD_PORT"
trap - EXIT
