# The defaults of start-all.sh and stop-all.sh. To change one, set it in the environment, or in conf/pullstar-env.sh
# in the working folder. Relative paths start from the working folder.

# How many shards to start. Empty: one for each part in DATA_PATH.
NUM_SHARDS=

# The folder with data_0, data_1, ..., as `pullstar split` writes them, or with their indexes.
DATA_PATH=data

# The back end: 0 st, 1 cst, 2 sa, 3 sa-lcp, 4 kgram, 5 csa.
DATA_STRUCTURE=2

# 0 black-box, 1 pull-star, 2 scan.
EXECUTOR_TYPE=1

# Shard i listens on SHARD_PORT + i.
SHARD_PORT=11001
AGGREGATOR_PORT=11000

# The folder for each process's log and id.
LOG_PATH=log
