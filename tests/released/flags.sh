#!/usr/bin/env bash
# Uses each of the release's flags in a command that must succeed.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

note() {
  local command=$1 word
  for word in "${@:2}"; do echo "$command ${word%%=*}"; done >>used.txt
}

# accepts COMMAND ARGUMENT...
accepts() {
  local words
  read -ra words <<<"$1"
  succeeds "${words[@]}" "${@:2}"
  note "$@"
}

accepts '' --version
while read -r command; do
  accepts "$command" -h
  accepts "$command" --help
done < <(sed -n 's/^## epitie *//p' flags.txt)

# A stand-in, so that no job reaches a real queue.
mkdir bin
printf '#!/bin/sh\necho "$@" >>"%s/submitted.txt"\necho 1\n' "$scratch" >bin/sbatch
chmod +x bin/sbatch
PATH=$scratch/bin:$PATH

out=(--out out --overwrite)
study=(--set years=4 --replicates 2 --seed 2 --threads 1)
for command in run diagnose; do
  accepts $command calibration/small.toml --dry-run
  accepts $command calibration/small.toml "${study[@]}" "${out[@]}"
  for shard in 1/2 2/2; do
    accepts $command calibration/small.toml "${study[@]}" --shard $shard --out $command-parts
  done
  accepts merge $command-parts --threads 1 "${out[@]}"
  accepts $command calibration/small.toml "${study[@]}" --slurm 2 --sbatch=--time=30 \
    --out $command-queued
  grep -q -e --time=30 submitted.txt || fail "$command did not pass its option to sbatch"
  rm submitted.txt
done
accepts calibrate calibration/cal.toml --set calibration.runs=100 --replicates 20 --seed 2 \
  --threads 1 "${out[@]}"
accepts params study --format markdown
accepts reproduce delva-2016 --quick --threads 1 "${out[@]}"
serving=(--set years=4 --port 0 --threads 1)
serve calibration/small.toml "${serving[@]}"
note serve "${serving[@]}"

reading=(--sheet first --encoding windows-1250 --decimal point "${out[@]}")
awk 'BEGIN {
  print "place,north,east,asked,found"
  for (i = 1; i <= 20; i++) print i "," i / 10 "," i % 3 / 10 ",100," (i <= 4 ? 30 : 5)
}' >places.csv
cut -d, -f1,4,5 places.csv >counts.csv
cut -d, -f1-3 places.csv | sed '1s/.*/place,lat,lon/' >gps.csv
echo '{"type": "Polygon", "coordinates": [[[-1, 0], [1, 0], [1, 3], [-1, 3], [-1, 0]]]}' >land.json
columns=(--id place --tested asked --positive found)
accepts scan places.csv "${columns[@]}" --lat north --lon east --rates high --max-radius 100km \
  --max-share 0.4 --replicates 99 --seed 2 --threads 1 --alpha 0.1 --behaviour --set groups=5 \
  --boundary land.json --model bernoulli "${reading[@]}"
accepts scan places.csv "${columns[@]}" --x east --y north --plane-unit 1m "${out[@]}"
accepts scan counts.csv "${columns[@]}" --gps gps.csv "${out[@]}"

awk 'BEGIN {
  print "id,group,stratum,w,count,days,ended,since"
  for (i = 1; i <= 60; i++)
    print i % 12 "," i % 5 % 2 "," i % 2 "," 1 + i % 3 "," i * i % 17 "," 10 * i "," (i % 4 > 0) "," i
}' >people.csv
accepts 'survey mean' people.csv --of count --by group --weight w --strata stratum --cluster id \
  "${reading[@]}"
accepts 'survey durations' people.csv --time days --event ended --entry since --weight w \
  --horizon 400 --percentile 50 "${reading[@]}"
accepts 'survey regress' people.csv --formula 'count ~ group + (1|id)' "${reading[@]}"
accepts 'survey dilution' builtin:data/simulated-calendar.csv --column acts=acts \
  "${reading[@]}"
sed '1s/age/years/' survey/r.csv >respondents.csv
accepts 'survey targets' respondents.csv survey/p.csv --column age=years --ages 18-47 \
  --male-share 0.5 --trust men --country kenya --recall-months 12 --dates day-first \
  --partnership-sheet second "${reading[@]}"
cut -d, -f1,3 survey/r.csv >women.csv
accepts 'survey targets' women.csv survey/p.csv --sex female "${out[@]}"
awk 'BEGIN {
  print "v001,v002,v003,v005,v012,v527,v852a"
  for (i = 1; i <= 60; i++)
    print i % 6 "," i ",1,1000000," 18 + i % 30 "," (i % 4 ? "105,40" 1 + i % 5 : ",")
}' >recode.csv
accepts 'survey targets' --dhs recode.csv "${out[@]}"

awk -F, '/^##/ { sub(/^## epitie */, ""); command = $0; next }
  { for (i = 1; i <= NF; i++) print command, $i }' flags.txt >promised.txt
if grep -vxFf used.txt promised.txt; then fail "those flags were not tried"; fi
