# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data and $root.
/usr/bin/python3 "$root/scripts/evaluations/audio.py" "$data" >figures
while IFS=$'\t' read -r what value floor; do
    figure "$what" "$value" "$floor"
done <figures
