# Calibrates real logs from their beacon maps alone, and has the independent grader check the replays under the results.
if [ ! -x "$SHARED/grade" ] || [ ! -d "$SHARED/logs" ]; then
  echo "no grader and logs in $SHARED"
  exit 77
fi
need python3-scipy
cd "$SCRATCH"

# cut_log LOG FOLDER FROM UNTIL: the rows between two times, counted from the first odometry, and no configuration.
cut_log() {
  local log=$SHARED/logs/$1 table start
  start=$(awk -F, 'NR == 2 { print $1 }' "$log/odometry.csv")
  mkdir "$2"
  cat "$log/beacons.csv" >"$2/beacons.csv"
  for table in odometry readings truth; do
    awk -F, -v start="$start" -v from="$3" -v until="$4" 'NR == 1 || ($1 - start >= from && $1 - start < until)' \
      "$log/$table.csv" >"$2/$table.csv"
  done
}

# check FITTED_LOG REPLAYED_LOG LIMIT...
check() {
  local fitted=$1 replayed=$2 offset
  shift 2
  { "$SETEST" calibrate "$fitted" --out "$fitted.toml" &&
    "$SETEST" replay "$replayed" --config "$fitted.toml" --out "$fitted.jsonl"; } 2>"$fitted.txt" || { cat "$fitted.txt"; return 1; }
  offset=$(sed -n '/^\[\[sensor\]\]/,$ s/^time_offset = //p' "$fitted.toml")
  echo -n "[fitted to $fitted] "
  "$SHARED/grade" "$replayed" "$fitted.jsonl" --offset "$offset" --max restarts=0 "$@" || { cat "$fitted.txt"; return 1; }
}

cut_log woods woods-first 0 500
cut_log woods woods-last 500 9999
cut_log woods woods 0 9999
cp -r woods woods-without-truth
rm woods-without-truth/truth.csv
for log in mrclam6-robot2 mrclam6-robot3 plaza2; do cut_log "$log" "$log" -1 9999; done

# Two at a time. Without truth, 1 % of about 7,200 enclosures may miss.
(
  check woods-first woods-last area=0.035
  check woods-without-truth woods misses=72 area=0.08
  check mrclam6-robot2 mrclam6-robot2 area=1.2
) >first.out &
first=$!
(
  check mrclam6-robot3 mrclam6-robot3 area=1.2
  check plaza2 plaza2 area=40
) >second.out &
second=$!
status=0
wait "$first" || status=1
wait "$second" || status=1
cat first.out second.out
exit "$status"
