# The settings of the Snakefile beside this. Override them with --config or --configfile.

# A folder of recordings, or a file that lists them one a line, or both.
cohort: null
list: null

shards: 8
threads: 1 # For each shard.
results: results
bin: null # The folder of the tools, if they are not on the PATH.

# Each table's file and its command, which gets the inputs added. A --configfile adds to these, and
# drops one that it sets to null.
tables:
  fhr.csv: ctg-fhr --summary
  hrv.csv: ctg-hrv
  index.csv: ctg-convert --index
