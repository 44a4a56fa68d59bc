# shellcheck shell=bash disable=SC2154
# What the tests ask of an installation, and store.sh asked of the release.

exact=(couples couples-countries-point couples-incidence homophily homophily-grid homophily-one-way
  risk-groups risk-groups-threshold)

scenario_names() { basename -s .toml scenarios/*.toml small.toml; }
is_exact() { [[ " ${exact[*]} " = *" $1 "* ]]; }

# run_small NAME SEED: runs a scenario at a small size, into runs/NAME/SEED.
run_small() {
  local file=scenarios/$1.toml settings=()
  # These epidemics get a head start, or at this size chance would hide any change.
  local malawi=(population.size=500 hiv.initial_prevalence=0.1)
  local trial=(population.size=2000 years=5 hiv.initial_prevalence=0.2)
  case $1 in
    small) file=small.toml settings=(replicates=30) ;;
    couples-countries) settings=(uncertainty.samples=2000) ;;
    ghana | ghana-calibration | ghana-hsv2)
      settings=(population.size=2000 years=20 replicates=40)
      ;;
    ghana-sweep)
      settings=(population.size=1000 years=20 replicates=20
        'sweep."network.main.concurrency_scale"=[0.5, 1.5]'
        'sweep."circumcision.coverage"=[0.1, 0.9]')
      ;;
    malawi) settings=("${malawi[@]}" replicates=30) ;;
    malawi-history) settings=(population.size=2000 replicates=16) ;;
    malawi-*) settings=("${malawi[@]}" uncertainty.samples=20) ;;
    prep-trial) settings=("${trial[@]}" trial.burn_in_runs=5 replicates=40) ;;
    prep-trial-table) settings=("${trial[@]}" trial.burn_in_runs=3 replicates=8) ;;
    prep-trial-calibration) settings=("${trial[@]}" replicates=40) ;;
    scale-up) settings=(population.size=500 replicates=20) ;;
  esac
  succeeds run "$file" "${settings[@]/#/--set=}" --seed "$2" --threads 1 --out "runs/$1/$2"
}

# Writes the priors and targets of each scenario that has them, as a calibration understood them,
# into calibrations/NAME.
calibrate_small() {
  local name settings
  for name in ghana-calibration malawi-history prep-trial-calibration; do
    settings=(population.size=200 replicates=2 years=3 calibration.runs=50)
    [ $name != malawi-history ] || settings=(population.size=100 replicates=2 calibration.runs=240)
    # At this size the targets may be out of reach, which is an error that leaves the tables.
    epitie calibrate scenarios/$name.toml "${settings[@]/#/--set=}" --threads 1 \
      --out calibrations/$name >printed.txt 2>&1 ||
      [ -f calibrations/$name/fit.csv ] || fail "$name: $(cat printed.txt)"
  done
}

# ask STATUS PATH [BODY]: prints the explorer's answer, which must have that status.
ask() {
  local status post=()
  [ $# = 2 ] || post=(--header 'Content-Type: application/json' --data "$3")
  status=$(curl --silent --show-error --noproxy '*' --max-time 300 --output answer.txt \
    --write-out '%{http_code}' "${post[@]}" "$address$2")
  [ "$status" = "$1" ] || fail "$2 ${3:-} gave status $status: $(cat answer.txt)"
  cat answer.txt
}

# Lists the path and type of each field in a stream of messages, and the names of the scenarios,
# controls, outcomes and columns in them.
fields() {
  jq --raw-output --arg request "$1" '
    (.type // "listing") as $message | . as $whole
    | paths(. != null) as $path | getpath($path) as $value
    | ($path | map(if type == "number" then "[]" else ".\(.)" end) | add) as $field
    | "\($request) \($message) \($field) " + (
        ($value | type),
        (select($path[-1] | IN("name", "outcome")) | "= \($value)"),
        (select($path[-1] == "key" and $path[1] == 0) | "= \($value)"))'
}

explorer_fields() {
  local small='{"scenario": "small.toml", "set": {"art.coverage": "0.5", "years": "3"}}'
  # A burn-in is what makes the explorer report an activity.
  local burn_in='{"scenario": "prep-trial", "set": {"population.size": "300", "years": "2",
    "replicates": "1", "trial.burn_in_runs": "2"}}'
  serve calibration/small.toml --port 0 --threads 1
  ask 200 / >page.html
  grep -qi '<!doctype html' page.html || fail "/ is not a page"
  {
    ask 200 /api/scenarios | fields scenarios
    ask 200 /api/run "$small" | fields run
    ask 200 /api/run '{"scenario": "couples"}' | fields run-couples
    ask 200 /api/run "$burn_in" | fields run-trial
    ask 200 /api/network "$small" | fields network
    ask 400 /api/run '{"scenario": "absent"}' | fields run-refused
    ask 400 /api/network '{"scenario": "absent"}' | fields network-refused
  } >fields.txt
  LC_ALL=C sort -u -o fields.txt fields.txt
}
