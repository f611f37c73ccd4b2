# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
ctg-synth --signal abdominal --duration 60 -o leads.edf
read -r tool_s array_s growth_mib < <(PYTHONPATH=$root/build/python OPENBLAS_NUM_THREADS=1 \
    "$(sed -n 's/^CTG_PYTHON:[A-Z]*=//p' "$root/build/CMakeCache.txt")" "$root/scripts/benchmarks/python.py" leads.edf)
figure 'ctg.fhr(), a minute of 4 leads from an array: CPU time over that of ctg-fhr' "$array_s / $tool_s" '<= 1.2'
figure 'ctg in Python: MiB gained in 10,000 calls' "$growth_mib" '<= 1'
