#!/usr/bin/env bash
# Stops the processes that start-all.sh started, and no others.
[ -n "${BASH_VERSION-}" ] || exec bash "$0" "$@"
source "$(dirname "$(readlink -f "$0" 2>/dev/null || echo "$0")")/service-processes.sh" || exit 2
read_arguments "Stops the processes whose ids start-all.sh has recorded in LOG_PATH." "$@"
read_settings

stop_recorded
if ((stopped == 0)); then
  echo "$command_name: no running process is recorded in $LOG_PATH; is that the LOG_PATH of start-all.sh?" >&2
else
  echo "stopped $stopped processes"
fi
