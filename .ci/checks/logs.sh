# Two runs of one log give the same bytes, and so do the MRCLAM data set's own files and their conversion to CSV.
converted=$SHARED/logs/mrclam6-robot2 original=$SHARED/originals/mrclam6
if [ ! -d "$converted" ] || [ ! -d "$original" ]; then
  echo "no MRCLAM logs in $SHARED"
  exit 77
fi

"$SETEST" replay "$converted" --out "$SCRATCH/first.jsonl"
"$SETEST" replay "$converted" --out - >"$SCRATCH/second.jsonl" 2>/dev/null
"$SETEST" replay "$original" --robot 2 --config "$converted/robot.toml" --out "$SCRATCH/original.jsonl"
[ "$(wc -l <"$SCRATCH/first.jsonl")" -gt 5000 ]
cmp "$SCRATCH/first.jsonl" "$SCRATCH/second.jsonl"
cmp "$SCRATCH/first.jsonl" "$SCRATCH/original.jsonl"
