# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data and $root.
# The tutorial's commands for CTU-UHB, as they are written there.
ln -s "$data/cohort" ctu-uhb
awk '/^```/ { inside = $0 == "```sh"; next } inside' "$root/man/ctg-tutorial.7.md" >commands
PATH=${PATH%%:*}:/usr/bin:$PATH bash -e commands >shown
figure "the tutorial's study: Spearman correlation of pH with grade_score" \
    "$(awk '$1 == "meta_ph" && NF == 4 { print $3 }' shown)" '<= -0.15'
